// The inn's stock-keeping. Each kind of item has one rule for how its quality changes overnight.
const MOST_QUALITY = 50;

class Item {
  constructor(name, sellIn, quality) {
    this.name = name;
    this.sellIn = sellIn;
    this.quality = quality;
  }
}

function qualityChange({ name, sellIn, quality }) {
  const isOverdue = sellIn <= 0;
  if (name === 'Aged Brie') return 1;
  if (name !== 'Backstage pass') return isOverdue ? -2 : -1;
  if (isOverdue) return -quality;
  if (sellIn <= 5) return 3;
  return sellIn <= 10 ? 2 : 1;
}

class Shop {
  constructor(items) {
    this.items = items;
  }

  updateQuality() {
    for (const item of this.items) {
      if (item.name === 'Sulfuras') continue;
      item.quality = Math.max(0, Math.min(MOST_QUALITY, item.quality + qualityChange(item)));
      item.sellIn -= 1;
    }
    return this.items;
  }
}

module.exports = { Item, Shop };
