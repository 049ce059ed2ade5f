import pytest

from finnet_widgets.course.exercise import NotYet
from finnet_widgets.course.homework.questions.word_lists import chosen_order, chosen_words


@pytest.mark.parametrize("answer", [["C", "A"], ["c", "Bank A"], "CA", "C, A", "C and A", "c < a"])
def test_letters_may_be_typed_in_any_usual_way(answer):
    assert chosen_words(answer, "ABC") == ["C", "A"]


def test_verdicts_may_stand_in_one_string():
    assert chosen_words("Same, far  more", ["far more", "the same"]) == ["the same", "far more"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [("ABD", "among those"), (3, "among those"), ("AAB", "exactly once"), ("CBA", "wrong way")],
)
def test_a_faulty_order_is_named(answer, words):
    with pytest.raises(NotYet, match=words):
        chosen_order(answer, ["A", "B", "C"])
