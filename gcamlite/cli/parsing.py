"""How every command reads its options."""

from typing import Any

from typer.core import TyperCommand

from gcamlite.errors import InputError


class Command(TyperCommand):
    """Refuses an option that takes one value and is given twice. A choice such as fast|mip takes any case."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(args=list(args))
        for option in given:
            if given.count(option) > 1 and not option.multiple:
                flags = " or ".join([*option.opts, *option.secondary_opts])
                raise InputError(f"{flags} is given more than once, and only one can hold; keep one")
        rest = super().parse_args(ctx, args)
        for option in self.params:
            value, choices = ctx.params.get(option.name), (option.metavar or "").split("|")
            if isinstance(value, str) and len(choices) > 1 and value.lower() in choices:
                ctx.params[option.name] = value.lower()
        return rest
