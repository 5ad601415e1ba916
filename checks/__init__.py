"""The judgements: agreement, answers, tables, live solvers and random mechanisms."""
