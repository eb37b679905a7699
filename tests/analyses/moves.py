"""How each analysis's `cases.py` says what its settings do."""

from dataclasses import dataclass, field

ROAD_SERVICE = dict.fromkeys(
    ("road_service", "refresh_roads"),
    "tests/geo/test_measuring.py::test_the_road_service_is_asked_once_unless_refreshed",
)

# A monthly history of an item that is launched in its second year, and grows.
LAUNCHED = "period,demand\n" + "\n".join(
    f"{2025 + n // 12}-{n % 12 + 1:02}-01,{(10 * n + n % 3) * (n >= 14)}" for n in range(30)
)


@dataclass(frozen=True)
class Move:
    """A setting's other value, and the key figure that must then rise or fall, if one must."""

    value: object
    rises: str | None = None
    falls: str | None = None


@dataclass(frozen=True)
class Case:
    """A small input on which each of `moves` matters.

    Attributes:
        tables: CSV text or data frames, by table.
        moves: by setting, a `Move`, or just the other value where no direction is certain.
        objective: of an optimising analysis, the key figure that its `model.py` optimises. The
            plain model and another solver are then held to the same optimum.
        tested_elsewhere: by setting that needs a server or a clock, the test that moves it.
            Also `method` and `solver`, where no key figure is the objective of the model.
    """

    sample: str | None = None
    tables: dict = field(default_factory=dict)
    settings: dict = field(default_factory=dict)
    moves: dict = field(default_factory=dict)
    objective: str | None = None
    tested_elsewhere: dict = field(default_factory=dict)
