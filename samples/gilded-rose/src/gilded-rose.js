// The inn's stock-keeping, as it has grown. It has no tests.
class Item {
  constructor(name, sellIn, quality) {
    this.name = name;
    this.sellIn = sellIn;
    this.quality = quality;
  }
}

class Shop {
  constructor(items) {
    this.items = items;
  }

  updateQuality() {
    for (let i = 0; i < this.items.length; i++) {
      const it = this.items[i];
      let up = false;
      if (it.name === 'Aged Brie' || it.name === 'Backstage pass') up = true;
      if (!up) {
        if (it.name !== 'Sulfuras') {
          if (it.quality > 0) it.quality = it.quality - 1;
        }
      } else if (it.quality < 50) {
        it.quality = it.quality + 1;
        if (it.name === 'Backstage pass') {
          if (it.sellIn < 11 && it.quality < 50) it.quality = it.quality + 1;
          if (it.sellIn < 6 && it.quality < 50) it.quality = it.quality + 1;
        }
      }
      if (it.name !== 'Sulfuras') it.sellIn = it.sellIn - 1;
      if (it.sellIn < 0) {
        if (up) {
          if (it.name === 'Backstage pass') {
            it.quality = 0;
          } else if (it.quality < 50) {
            it.quality = it.quality + 1;
          }
        } else if (it.quality > 0 && it.name !== 'Sulfuras') {
          it.quality = it.quality - 1;
        }
      }
    }
    return this.items;
  }
}

module.exports = { Item, Shop };
