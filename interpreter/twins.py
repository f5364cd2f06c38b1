"""The same frames under other rules, to set an as-printed value beside the one that was used."""

from .frames import Fixed, Frame, Link, Rules, Scope


class Twins:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._roots: dict[int, Scope] = {}
        self._scopes: dict[Scope, Scope] = {}
        self._frames: dict[Frame, Frame] = {}

    def link(self, link: Link) -> Link:
        return Link(self.frame(link.frame), link.name)

    def frame(self, frame: Frame) -> Frame:
        if frame not in self._frames:
            links = {name: link if isinstance(link, Fixed) else self.link(link) for name, link in frame.links.items()}
            self._frames[frame] = Frame(frame.clause, self._scope(frame.scope), links)
        return self._frames[frame]

    def _scope(self, scope: Scope) -> Scope:
        if not scope.links:
            return self._roots.setdefault(id(scope.dataset), Scope(self.rules, scope.dataset)).at(scope.level)
        if scope not in self._scopes:
            links = {name: self.link(link) for name, link in scope.links.items()}
            self._scopes[scope] = Scope(self.rules, scope.dataset, scope.level, links=links)
        return self._scopes[scope]
