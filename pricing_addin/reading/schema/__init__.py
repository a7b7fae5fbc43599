"""The input sheets and settings, each declared once for the reader, the template and the docs."""

from pricing_addin.reading.schema.fields import Field, SheetSpec
from pricing_addin.reading.schema.history import (
    CLAIMS,
    COLUMNS,
    CURRENCIES,
    DEVELOPMENT,
    MARKET,
    NOT_USED,
    PERIOD_LOSSES,
    YEARS,
)
from pricing_addin.reading.schema.portfolio import COUNTS, CROSSED_CLASSES, CURVES, POLICIES, PROFILE, PROFILE_AS_SENT
from pricing_addin.reading.schema.settings import (
    CLASS_SETTINGS,
    FORMAT_VERSION,
    MAX_SIMULATED_YEARS,
    READING,
    SETTING_GROUPS,
    SETTINGS,
)
from pricing_addin.reading.schema.terms import LAYERS, MAX_LAYERS, PROPORTIONAL, PROPORTIONAL_TERMS, SCALE

__all__ = [
    "CLAIMS",
    "CLASS_SETTINGS",
    "COLUMNS",
    "COUNTS",
    "CROSSED_CLASSES",
    "CURRENCIES",
    "CURVES",
    "DEVELOPMENT",
    "FORMAT_VERSION",
    "INPUT_SHEETS",
    "LAYERS",
    "MARKET",
    "MAX_LAYERS",
    "MAX_SIMULATED_YEARS",
    "MOTOR_INPUTS",
    "MOTOR_SHEETS",
    "NOT_USED",
    "OPTIONAL_SHEETS",
    "PERIOD_LOSSES",
    "POLICIES",
    "PROFILE",
    "PROFILE_AS_SENT",
    "PROPORTIONAL",
    "PROPORTIONAL_TERMS",
    "READING",
    "RESULT_SHEETS",
    "SCALE",
    "SETTINGS",
    "SETTING_GROUPS",
    "SETTING_HEADERS",
    "SHEETS",
    "TREATY",
    "TREATY_INPUTS",
    "TREATY_SHEETS",
    "YEARS",
    "Field",
    "SheetSpec",
]

TREATY = "Treaty"
TREATY_SHEETS = (CLAIMS, LAYERS, YEARS, MARKET)
MOTOR_SHEETS = (POLICIES, COUNTS)
SHEETS = (*TREATY_SHEETS, *MOTOR_SHEETS)
OPTIONAL_SHEETS = (DEVELOPMENT, PROFILE, CURVES, CURRENCIES)
"""Those that are added on request: `new --sheet`, or a button for each."""
TREATY_INPUTS = (TREATY, PROPORTIONAL, COLUMNS.name, *(spec.name for spec in (*TREATY_SHEETS, *OPTIONAL_SHEETS)))
MOTOR_INPUTS = (TREATY, *(spec.name for spec in MOTOR_SHEETS))
INPUT_SHEETS = (TREATY, PROPORTIONAL, COLUMNS.name, *(spec.name for spec in SHEETS))
SETTING_HEADERS = ("Setting", "Value", "Help")
RESULT_SHEETS = ("Quote", "Burning cost", "Model", "Tail", "Simulation", "Classes", "Count fits", "Checks")
