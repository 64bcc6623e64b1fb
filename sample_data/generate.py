"""Write the samples: the full rack, and a synthetic airline-catering history in the shape of the paper's case.

Run it from the top of the project: python -m sample_data.generate
"""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from sample_data import full_rack
from sbsrs.app_files import FULL_RACK_ORDERS, FULL_RACK_SITE, FULL_RACK_STOCK, SAMPLE
from sbsrs.files.export.book import Book

SEED, ORDERS, LINES = 2018, 1436, 5232
FIRST_DAY, DAYS = dt.datetime(2018, 8, 1), 92

# Families of goods that tend to be ordered together, by the hour around which they are needed.
FAMILIES = {
    7: "Green tea, Black tea, Jasmine tea, Ground coffee, Creamer cups, Sugar sticks, Stirrers, Hot cups",
    6: "Butter portions, Jam portions, Honey portions, Muesli, Croissants, Congee mix, Pickles, Soy milk",
    10: "Still water, Sparkling water, Cola, Lemonade, Orange juice, Apple juice, Tomato juice, Cold cups",
    16: "Red wine, White wine, Lager, Sparkling wine, Gin miniatures, Whisky miniatures, Tonic, Cocktail napkins",
    14: "Mixed nuts, Rice crackers, Pretzels, Dried fruit, Biscuits, Chocolate, Mints, Cereal bars",
    11: "Cutlery packs, Chopsticks, Tray liners, Salt sachets, Pepper sachets, Toothpicks, Wet wipes, Foil lids",
    9: "Soy sauce, Chilli paste, Sesame oil, Rice vinegar, Stock powder, Dressing, Mustard, Ketchup",
    17: "Hot towels, Amenity kits, Slippers, Eye masks, Earplugs, Linen napkins, Menu cards, Pralines",
    19: "Toilet paper, Facial tissues, Hand soap, Waste bags, Sickness bags, Headrest covers, Gloves, Air freshener",
    12: "Baby food, Rice cakes, Vegan spread, Oat drink, Fruit puree, Sweetener, Meal labels, Kids' packs",
}


def generate() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sheets Orders and Goods."""
    rng = np.random.default_rng(SEED)
    names = [name for members in FAMILIES.values() for name in members.split(", ")]
    family = np.repeat(np.arange(len(FAMILIES)), 8)
    skus = [f"{number:05d}" for number in rng.choice(np.arange(1000, 9000), len(names), replace=False)]
    most = rng.choice([120, 200, 360, 600, 1200, 2400, 4800], len(names))
    stock = np.round(most * np.clip(rng.lognormal(np.log(0.105), 0.5, len(names)), 0.03, 0.67)).astype(int)
    goods = pd.DataFrame({"sku": skus, "name": names, "stock_quantity": stock, "max_quantity": most})

    appeal = rng.lognormal(0, 0.55, len(names))
    demand = rng.permutation(1 / np.arange(2, len(FAMILIES) + 2))
    kinds = rng.choice(len(FAMILIES), ORDERS, p=demand / demand.sum())
    hours = np.clip(np.array(list(FAMILIES))[kinds] + rng.normal(0.5, 1.8, ORDERS), 4, 22.9)
    minutes = rng.integers(DAYS, size=ORDERS) * 1440 + (hours * 60).astype(int)
    spread = rng.gamma(3, size=ORDERS)
    sizes = 1 + rng.multinomial(LINES - ORDERS, spread / spread.sum())
    rows = []
    for number, order in enumerate(np.argsort(minutes, kind="stable"), 1):
        chance = appeal * np.where(family == kinds[order], 40, 1)
        for good in rng.choice(len(names), sizes[order], replace=False, p=chance / chance.sum()):
            when = FIRST_DAY + dt.timedelta(minutes=int(minutes[order]))
            rows.append((f"SO{number:05d}", when, skus[good], int(1 + rng.poisson(stock[good] / 25))))
    return pd.DataFrame(rows, columns=["order_id", "timestamp", "sku", "quantity"]), goods


def _write(path: Path, orders: pd.DataFrame, goods: pd.DataFrame, about: str, seed: int) -> None:
    book = Book()
    book.table("Orders", orders, {"timestamp": "yyyy-mm-dd hh:mm"})
    book.table("Goods", goods)
    about = f"Synthetic data. No real order is in it. {about}"
    book.lines(
        "About",
        [("Synthetic sample", None), ("What it is", about), ("Made by", f"sample_data/generate.py, seed {seed}")],
    )
    path.write_bytes(book.to_bytes())


def main() -> None:
    _write(SAMPLE, *generate(), "It has the size of the case in Lei, Hu, Jiang and Mu (2020).", SEED)
    orders, goods, stock = full_rack.generate()
    _write(FULL_RACK_ORDERS, orders, goods, f"Its stock by bin is in {FULL_RACK_STOCK.name}.", full_rack.SEED)
    stock.to_csv(FULL_RACK_STOCK, index=False, lineterminator="\n")
    FULL_RACK_SITE.write_text("# A synthetic site.\n" + tomli_w.dumps(full_rack.SITE), newline="\n")


if __name__ == "__main__":
    main()
