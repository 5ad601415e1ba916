"""Each kind of result as a document, as JSON data and as JUnit cases."""
