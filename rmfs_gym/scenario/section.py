"""The base class of every group of settings: frozen, strict about keys, with short errors."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import to_jsonable_python

from ..errors import InputError, unknown

Positive = Annotated[float, Field(gt=0, le=1e9)]
NotNegative = Annotated[float, Field(ge=0, le=1e9)]
Share = Annotated[float, Field(ge=0, le=1)]
OMIT_IF_DEFAULT: dict[str, Any] = {"added": "after version 1 of its format"}
"""Pass this as `json_schema_extra` to mark a setting that was added later. The default of such a
setting must leave earlier results unchanged."""


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def complete_sections(cls, values: Any) -> Any:
        """Fill in a partly given section from the default that this class declares for it."""
        if not isinstance(values, Mapping):
            return values
        completed = dict(values)
        for key, value in values.items():
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.all_keys()))
            default = cls.model_fields[key].default
            if isinstance(default, Section) and isinstance(value, Mapping):
                completed[key] = merged(default.model_dump(), value)
        return completed

    @classmethod
    def all_keys(cls) -> list[str]:
        """This section's keys, followed by the dotted keys of all nested sections."""
        return list(cls.model_fields) + [
            f"{name}.{key}"
            for name, field in cls.model_fields.items()
            if isinstance(field.default, Section)
            for key in field.default.all_keys()
        ]

    @classmethod
    def without_later_defaults(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Remove from a JSON-mode dump the `OMIT_IF_DEFAULT` settings that have their default."""
        kept = {}
        for key, value in values.items():
            field = cls.model_fields[key]
            if field.json_schema_extra == OMIT_IF_DEFAULT and value == to_jsonable_python(
                field.default
            ):
                continue
            is_section = isinstance(field.default, Section)
            kept[key] = field.default.without_later_defaults(value) if is_section else value
        return kept

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Build from plain values, or raise a short `InputError` about the first invalid one."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(describe(error.errors()[0])) from None


def describe(error: Mapping[str, Any]) -> str:
    place = ".".join(str(part) for part in error["loc"])
    if error["type"] == "value_error":
        message = str(error["ctx"]["error"])
    elif error["type"] == "literal_error" and isinstance(error["input"], str):
        message = unknown("value", error["input"], error["ctx"]["expected"].split("'")[1::2])
    elif error["type"] in ("tuple_type", "list_type"):
        message = f"Give a list in brackets, as in [a,b], not {error['input']!r:.60}."
    elif error["type"] == "missing":
        message = "This key is required."
    else:
        message = f"{error['msg']}, not {error['input']!r:.60}."
    return f"{place}: {message}" if place else message


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` updated with `changes`, whose keys may be nested or dotted."""
    result = dict(base)
    for dotted, change in changes.items():
        key, _, rest = str(dotted).partition(".")
        value = {rest: change} if rest else change
        if isinstance(value, Mapping):
            below = result.get(key)
            value = merged(below if isinstance(below, Mapping) else {}, value)
        result[key] = value
    return result
