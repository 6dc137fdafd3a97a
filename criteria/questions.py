"""How a rule set asks for more than one GZ curve: the hull in a wave, say, or the GM that she needs when holed."""

from abc import ABC, abstractmethod
from typing import Generic, Protocol, TypeVar

Answer = TypeVar("Answer")


class Question(ABC, Generic[Answer]):
    """What a rule set may pass to ``Condition.ask``. A subclass is a frozen dataclass of the question's arguments.

    The answer is found once for a condition, and kept when G is raised. So it must not depend on KG: ask for KM in a
    wave or for a least GM, and compare that with the condition's own KG. In a batch it has a row for each ship.
    """

    @abstractmethod
    def placeholder(self) -> Answer:
        """Any answer of the right shape, with which a rule set's criteria can be listed without a ship."""


class Ask(Protocol):
    def __call__(self, question: Question[Answer], /) -> Answer: ...


def unanswered(question: Question[Answer]) -> Answer:
    raise ValueError(f"{question} needs the ship herself, and this condition has only her particulars.")


def placeholder(question: Question[Answer]) -> Answer:
    return question.placeholder()
