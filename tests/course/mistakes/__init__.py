"""Answers that a student might give, in one module for each lesson.

WRONG maps an exercise id to (answers, words that its feedback must hold) pairs. RIGHT maps an id
to right answers that differ from the worked one.
"""
