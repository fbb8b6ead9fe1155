"""Build and check the block diagram of `[system.blocks]`."""

from collections import Counter
from collections.abc import Iterable, Mapping

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.item_names import ItemNames
from wearout.transforms.settings.system import Block, Member, System
from wearout.transforms.systems.structure.linking import link_or_explain, only_root, place
from wearout.transforms.systems.structure.nodes import Draft, Node, find_modules, link, roots_of, under


class Diagram:
    """Every block, asset and item in it is a node with a name of its own. So is each path of a block."""

    def __init__(self, system: System, items: pd.DataFrame) -> None:
        self._drafting = drafting = _Drafting(ItemNames(items, "system"), system.blocks)
        for name in sorted(system.blocks):
            drafting.block(name)
        top = None if system.top is None else drafting.member(system.top, "top")
        self.nodes = link_or_explain(drafting.drafts, "blocks")
        self._numbers = {node.name: number for number, node in enumerate(self.nodes)}
        roots = roots_of(self.nodes)
        self.top = self._numbers[top or only_root([self.nodes[root].name for root in roots], "top")]
        self.under_top = set(under(self.nodes, [self.top]))
        self.listed = [
            each for each in under(self.nodes, [self.top, *roots]) if self.nodes[each].kind != "path"
        ]
        """The nodes that tables show, in reading order."""
        _check_standbys(self.nodes)

    def find(self, member: Member, key: str) -> int:
        """Find the node that a setting names, which must be under the top."""
        name = self._drafting.member(member, key)
        if self._numbers.get(name) not in self.under_top:
            cause = f'"{name}" is no part of "{self.nodes[self.top].name}".'
            raise InputError(place(key), cause, "Name one of its blocks or members.")
        return self._numbers[name]


def assets_in_series(items: pd.DataFrame) -> list[Node]:
    """Build the diagram of a site that gives none. Its roots are the assets."""
    drafting = _Drafting(ItemNames(items, "system"), {})
    for asset in items["asset"].unique().tolist():
        drafting.asset(asset)
    return link(drafting.drafts)


class _Drafting:
    """Each method drafts a node, with all that it holds but other blocks, and gives its name."""

    def __init__(self, names: ItemNames, blocks: Mapping[str, Block]) -> None:
        names.refuse_asset_names(blocks, "blocks")
        self.drafts: dict[str, Draft] = {}
        self._names, self._blocks = names, blocks
        self._taken = {*blocks, *names.assets.values()}
        self._items: dict[int, str] = {}

    def block(self, name: str) -> str:
        block = self._blocks[name]
        (kind,) = block.model_fields_set - {"k"}
        key = f"blocks.{name}.{kind}"
        if kind == "paths":
            members = [self._path(f"{name}, path {at + 1}", path, key) for at, path in enumerate(block.paths)]
        else:
            members = [self.member(each, key) for each in getattr(block, kind)]
        self.drafts[name] = Draft(kind, members, len(members) if kind == "series" else block.k or 1)
        return name

    def member(self, member: Member, key: str) -> str:
        if isinstance(member, str):
            is_block = member in self._blocks
            return member if is_block else self.asset(self._names.asset(member, key, self._blocks))
        asset, row = self._names.find(member.asset, member.component, key)
        return self.asset(asset) if row is None else self._item(asset, row)

    def asset(self, asset: str) -> str:
        if asset not in self.drafts:
            rows = self._names.in_service(asset)
            if len(rows) == 1 and not self._names.components[rows[0]]:
                self.drafts[asset] = Draft("item", item=rows[0])
            else:
                self.drafts[asset] = Draft("asset", [self._item(asset, row) for row in rows], len(rows))
        return asset

    def _item(self, asset: str, row: int) -> str:
        if row not in self._items:
            name = f"{asset}: {self._names.components[row] or 'uncoded'}"
            self._items[row] = self._add(name, Draft("item", item=row))
        return self._items[row]

    def _path(self, name: str, members: Iterable[Member], key: str) -> str:
        names = [self.member(each, key) for each in members]
        return self._add(name, Draft("path", names, len(names)))

    def _add(self, name: str, draft: Draft) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        self.drafts[name] = draft
        return name


def _check_standbys(nodes: list[Node]) -> None:
    """Refuse a spare that also serves elsewhere, since it would age there."""
    holders = Counter(member for node in nodes for member in node.members)
    is_module = find_modules(nodes, roots_of(nodes)).is_module
    for node in nodes:
        for member in node.members if node.kind == "standby" else ():
            if holders[member] > 1 or not is_module[member]:
                inside = under(nodes, [member])
                held_inside = Counter([member, *(each for at in inside for each in nodes[at].members)])
                shared = next(each for each in inside if holders[each] > held_inside[each])
                raise InputError(
                    place(f"blocks.{node.name}.standby"),
                    f'"{nodes[shared].name}" also appears elsewhere, which a standby member may not.',
                    "Move what is shared out of this block, or use parallel.",
                )
