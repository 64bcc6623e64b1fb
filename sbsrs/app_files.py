"""Where the app's own files are: at the top of a checkout, or inside the installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
_SAMPLES = APP_FOLDER / "sample_data"
SAMPLE = _SAMPLES / "airline_catering_synthetic.xlsx"
FULL_RACK_ORDERS = _SAMPLES / "full_rack_synthetic.xlsx"
FULL_RACK_STOCK = _SAMPLES / "full_rack_synthetic_stock.csv"
FULL_RACK_SITE = _SAMPLES / "full_rack_synthetic.toml"
