"""The judgements, a folder each, none of which imports another: agreement, answers, tables, live.

Under them is what they share: campaign, causes, witnesses and tolerance.
"""
