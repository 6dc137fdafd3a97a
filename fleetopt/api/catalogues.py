"""The packaged examples and rule sets."""

from pathlib import Path

from criteria import RULE_SETS
from fleetopt.analysis.rule_catalogue import RulesResult, describe_built_in, describe_own
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.example_list import NewResult
from fleetopt.core.named_list import NamedList
from fleetopt.io import examples
from fleetopt.io.rule_files import read_rule_file
from fleetopt.io.rule_sets import is_rule_file


def new(
    example: str | None = None,
    folder: str | Path | None = None,
) -> NewResult:
    """Copy an example's files, to edit them.

    Parameters
    ----------
    example
        Its name. Without one, the examples are listed.
    folder
        By default, a folder of the example's name.

    Examples
    --------
    >>> [path.name for path in fleetopt.new("feeder", "my-feeder").files]
    ['study.toml']
    """
    if example is None:
        return NewResult(examples=NamedList(map(examples.describe, examples.names())))
    files = examples.copy(example, Path(example if folder is None else folder))
    return NewResult(examples=NamedList([examples.describe(example)]), files=files)


def rules(
    name: str | Path | None = None,
) -> RulesResult:
    """Describe rule sets, with their criteria and settings.

    Parameters
    ----------
    name
        A built-in rule set, or a rule file, which is thereby checked. By default, every built-in one.

    Examples
    --------
    >>> fleetopt.rules().rule_sets["imo"].criteria["imo.gm"].unit
    'm'
    """
    if name is None:
        return RulesResult(rule_sets=NamedList(map(describe_built_in, RULE_SETS.values())))
    if is_rule_file(str(name)):
        own, warnings = read_rule_file(Path(name))
        return RulesResult(rule_sets=NamedList([describe_own(own)]), warnings=warnings, inputs=(Path(name),))
    if str(name).lower() not in RULE_SETS:
        raise InputError(f'"{name}" is not a rule set or a .toml file. {suggestion(str(name), RULE_SETS)}')
    return RulesResult(rule_sets=NamedList([describe_built_in(RULE_SETS[str(name).lower()])]))
