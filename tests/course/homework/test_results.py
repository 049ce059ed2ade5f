import pytest

from finnet_widgets.course.homework.key import Entry
from finnet_widgets.course.homework.results import Answer, Result, commonest_mistakes

from .variants import QUESTIONS, feedback, variants


@pytest.mark.parametrize(
    ("id", "answer", "words"),
    [
        ("threat.predict", "nobody", "The answer is none of the options."),
        ("threat.function", lambda m, d: d * 0.123, "Your function gives wrong values."),
        ("threat.function", lambda m, d: m[99], "Your function raised IndexError."),
        ("threat.by_hand", [1, 2], "The answer should be a list of 3 numbers."),
    ],
)
def test_one_mistake_is_counted_as_one_whatever_the_students_numbers(id, answer, words):
    results = [
        Result(
            Entry(str(student), "", "", {}),
            [Answer(QUESTIONS[id], task, "", {}, "not yet", feedback(task, answer))],
            [],
            handed_in=True,
        )
        for student, (_, task) in enumerate(variants(id)[:4])
    ]
    assert [(m.words, len(m.students)) for m in commonest_mistakes(results)] == [(words, 4)]
