"""Checks a student's solution to the exercise. docs/check-student.md is the manual."""
