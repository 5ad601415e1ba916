"""Results as terminal text, HTML, Markdown, JSON, JUnit XML and figures."""
