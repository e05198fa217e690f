"""Which of a view's answers to doubt, and how many of them are right."""
