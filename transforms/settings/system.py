"""The `[system]` table of `wearout.toml`: how the items make up the plant, and what is asked of it."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from wearout.transforms.settings.names import tidy
from wearout.transforms.settings.section import Section


def _filled(name: str) -> str:
    if not tidy(name):
        raise ValueError("a name cannot be blank")
    return name


def _in_site(path: str) -> str:
    parts = path.replace("\\", "/").split("/")
    if not parts[0] or ":" in parts[0] or ".." in parts:
        raise ValueError("give a path inside the site's folder")
    return "/".join(part for part in parts if part != ".")


def _reachable(target: float) -> float:
    if not 0 < target < 1:
        raise ValueError(f"{target:g} cannot be reached, since a target is a chance above 0 and below 1")
    return target


Name = Annotated[str, AfterValidator(_filled)]
SitePath = Annotated[str, AfterValidator(_in_site)]
Hours = Annotated[float, Field(ge=0, le=1e9)]


class Part(Section):
    asset: str = ""
    """As in the log. A site with one asset may leave it out."""
    component: str = ""
    """As in the log. Without it, the whole asset."""


def _name_or_part(written: object) -> object:
    if isinstance(written, dict) and written and set(written) <= set(Part.model_fields):
        return Part.model_validate(written)
    if not isinstance(written, str | Part):
        raise ValueError('a member is a name in quotes, or { asset = "...", component = "..." }')
    return written


Member = Annotated[str | Part, BeforeValidator(_name_or_part)]


def _check_arrangement(arranged: Section, k: int | None, voters: int) -> None:
    """Exactly one list of members, and a `k` with `k_of_n` alone."""
    kinds = [name for name in type(arranged).model_fields if name != "k"]
    given = [name for name in kinds if name in arranged.model_fields_set]
    if len(given) != 1:
        raise ValueError(f"give exactly one of {', '.join(kinds)}")
    if not getattr(arranged, given[0]):
        raise ValueError(f"{given[0]} has no members")
    if (k is None) == bool(voters):
        raise ValueError("k_of_n and k go together")
    if k and k > voters:
        raise ValueError(f"k is {k}, but k_of_n has only {voters} members")


class Block(Section):
    """Each line is `name = { ... }`, with one arrangement. A member is the name of a block or an asset, or
    `{ asset = "", component = "" }`, and may appear any number of times.
    """

    series: tuple[Member, ...] = ()
    """All must work."""
    parallel: tuple[Member, ...] = ()
    """All run, and one is enough."""
    k_of_n: tuple[Member, ...] = ()
    """All run, and `k` are enough."""
    k: int | None = Field(default=None, ge=1, strict=True)
    """How many of `k_of_n` must work."""
    standby: tuple[Member, ...] = ()
    """One runs, and the next starts when it fails. These members may appear nowhere else."""
    paths: tuple[Annotated[tuple[Member, ...], Field(min_length=1)], ...] = ()
    """Lists of members. It works while all the members of any one list do."""

    @model_validator(mode="after")
    def _one_arrangement(self) -> Self:
        _check_arrangement(self, self.k, len(self.k_of_n))
        return self


class Scenario(Section):
    """A change to the diagram, shown beside the plant as it is."""

    name: Name
    """What the report calls it."""
    improve: tuple[Member, ...] = ()
    """Blocks or items whose lives become `life_factor` times as long."""
    life_factor: float = Field(default=2, ge=0.001, le=1000)
    """For `improve`."""
    add_spare: tuple[Member, ...] = ()
    """Blocks or items that each get a twin in parallel."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.improve and not self.add_spare:
            raise ValueError("give improve or add_spare")
        return self


class Allocation(Section):
    """Shares a reliability target among the members of the top block, and finds their PM intervals."""

    targets: tuple[Annotated[float, AfterValidator(_reachable)], ...] = Field(min_length=1, max_length=20)
    """The top block's reliability over one PM cycle, such as `[0.85, 0.9]`."""
    hours: float = Field(default=8760, gt=0, le=1e9)
    """A block's present reliability is taken at this age, which is also its longest interval."""
    feasibility: dict[str, Annotated[float, Field(ge=0, lt=1)]] = Field(default_factory=dict)
    """By block, from 0 to below 1: the higher, the easier to improve. The default is its weight from
    `judgements`, or else 0.5."""
    max_reliability: dict[str, Annotated[float, Field(gt=0, le=1)]] = Field(default_factory=dict)
    """By block, the best that it can be made. The default is 1."""


class Gate(Section):
    """Each line is `name = { ... }`, with one list. An input is the name of a gate, an event or an asset, and
    may appear any number of times.
    """

    any_of: tuple[str, ...] = ()
    """OR: it happens if any input does."""
    all_of: tuple[str, ...] = ()
    """AND: it happens if all inputs do."""
    k_of_n: tuple[str, ...] = ()
    """It happens if `k` inputs do."""
    k: int | None = Field(default=None, ge=1, strict=True)
    """How many of `k_of_n` must happen."""

    @model_validator(mode="after")
    def _one_arrangement(self) -> Self:
        _check_arrangement(self, self.k, len(self.k_of_n))
        return self


class Event(Part):
    """Each line is `name = { ... }`: a basic event, with a `probability` or an item. With neither, the tree
    has cut sets but no probability.
    """

    share: float = Field(default=1, gt=0, le=1)
    """The share of that item's failure rate that is this event."""
    probability: float | None = Field(default=None, ge=0, le=1)
    """A fixed chance, whatever the time."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        has_item = bool(self.asset or self.component)
        if has_item and self.probability is not None:
            raise ValueError("give a probability or an item, not both")
        if self.share < 1 and not has_item:
            raise ValueError("a share needs an asset or a component")
        return self


class FaultTree(Section):
    """The ways in which one unwanted event can come about."""

    top: str | None = None
    """The unwanted event. The default is the one gate that is an input to no other."""
    gates: dict[Name, Gate] = Field(min_length=1)
    """Such as `trip = { any_of = ["leak", "Pump 1"] }`."""
    events: dict[Name, Event] = Field(default_factory=dict)


class System(Section):
    """How the items make up the plant. Without it, each asset is its components in series."""

    top: str | None = None
    """The block or asset that stands for the plant. The default is the one block that is in no other."""
    mission_hours: tuple[Hours, ...] = Field(default=(8, 24, 168, 720), min_length=1, max_length=500)
    """The running times at which reliability is given."""
    crews: int | None = Field(default=None, ge=1, strict=True)
    """How many repairs can go on at once. The default is no limit."""
    waiting_share: float = Field(default=0, ge=0, lt=1)
    """The share of a failure's logged hours that is spent waiting for people or parts. Inherent and achieved
    availability leave it out."""
    fmea: SitePath | None = None
    """A CSV file or workbook of failure modes, from the site's folder."""
    judgements: SitePath | None = None
    """A CSV file or workbook of pairwise judgements for AHP, from the site's folder."""
    blocks: dict[Name, Block] = Field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()
    allocation: Allocation | None = None
    fault_tree: FaultTree | None = None

    @property
    def has_diagram(self) -> bool:
        return bool(self.blocks) or self.top is not None

    @model_validator(mode="after")
    def _diagram_where_needed(self) -> Self:
        for name in ("scenarios", "allocation", "crews", "waiting_share"):
            if getattr(self, name) and not self.has_diagram:
                raise ValueError(f"{name} needs a diagram, so give top or [system.blocks]")
        if len({scenario.name for scenario in self.scenarios}) < len(self.scenarios):
            raise ValueError("two scenarios have the same name")
        return self
