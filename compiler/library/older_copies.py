"""What the shipped files need of a clause that a user has copied. A copy made from an earlier release may lack some."""

import re
from collections.abc import Mapping

from ...grammar import expressions as x
from ..model import Needed, unpacked
from ..roles import ROLES, symbols_in
from .content_hashes import is_current_copy
from .files import RuleText


class OlderCopies:
    def __init__(
        self,
        texts: Mapping[str, RuleText],
        shipped: Mapping[str, RuleText],
        packed: Mapping[str, bytes],
        uses: Mapping[str, list[str]],
    ) -> None:
        """`packed` are the shipped files as compiled with no overlay, and `uses` the clauses that each needs."""
        self.texts, self.shipped, self.packed = texts, shipped, packed
        self._users: dict[str, list[str]] = {}
        for user in uses.keys() & texts.keys():
            for name in uses[user]:
                self._users.setdefault(name, []).append(user)
        self._needed: dict[str, Needed] = {}

    def needed(self, name: str) -> Needed | None:
        """None for a copy of today's text: what that lacks was taken out by its editor, and is a fault."""
        text = self.texts[name]
        if text.is_shipped or text.kind != "clause" or name not in self.packed:
            return None
        if is_current_copy(text, self.shipped[name]) or not any(needed := self._needed_of(name)):
            return None
        return needed

    def _needed_of(self, name: str) -> Needed:
        if name not in self._needed:
            clause = unpacked(self.packed[name])
            # A role that a user has given to another clause stays there.
            others = [text.source.text for other, text in self.texts.items() if other != name and not text.is_shipped]
            roles = {role for role in clause.roles if role in ROLES and not any(f'"{role}"' in one for one in others)}
            asking = (ROLES[role] for role in roles)
            symbols = {one for role in asking for one in symbols_in(f"{role.given} {role.read} {role.facts}")}
            checks = set[str]()
            for user in self._users.get(name, ()):
                used, checked = self._asked(user, name)
                symbols, checks = symbols | used, checks | checked
            symbols &= {one.name for one in clause.symbols.values() if not one.is_hidden}
            checks &= {check.name for check in clause.checks}
            self._needed[name] = Needed(*(tuple(sorted(one)) for one in (symbols, checks, roles)))
        return self._needed[name]

    def _asked(self, user: str, name: str) -> tuple[set[str], set[str]]:
        """The symbols and the checks of a clause that one file names."""
        clause, text = unpacked(self.packed[user]), self.texts[user]
        forms = (form for symbol in clause.symbols.values() for form in symbol.forms.values())
        nodes = (node for form in forms for node in x.descendants(form))
        references = [node for node in nodes if isinstance(node, x.Reference) and node.clause == name]
        bindings = [one for reference in references for one in reference.bindings]
        bindings += [one for route in clause.routes if route.target == name for one in route.bindings]
        symbols = {one.name for one in references} | {one.name for one in bindings if not one.is_fact}
        checks = {one.check for one in clause.modifiers if name in one.targets}
        passed_on = self._needed_of(user)
        if clause.like == name:
            written = _words(self.shipped[user])
            symbols |= written | {*passed_on.symbols}
            checks |= {*passed_on.checks} | _words(self.shipped[user], r"\bchecks (?:for \w+|the input) in\b(.*)")
        own = _words(text)
        # A user's file asks for what it names, and for what it takes from its own original.
        if text.is_shipped or text.kind == "vocabulary" or not own.issuperset(passed_on.symbols + passed_on.checks):
            return symbols, checks
        return symbols & own, checks & own


def _words(text: RuleText, within: str = "(.+)") -> set[str]:
    code = re.sub(r'"[^"]*"|#[^\n]*', " ", text.source.text)
    return set(re.findall(r"\w+", " ".join(re.findall(within, code))))
