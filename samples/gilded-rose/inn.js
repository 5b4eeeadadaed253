// Two months at the inn: goods come in each morning, some are sold, and the stock ages overnight.
const { Item, Shop } = require('./src/gilded-rose.js');

const DAYS = 60;
const SHELF_SPACE = 20;
const GOODS = ['Elixir', 'Leather vest', 'Aged Brie', 'Backstage pass', 'Backstage pass', 'Sulfuras'];

// The same two months in every run.
let seed = Number(process.argv[2] ?? 1);
function below(limit) {
  seed = (seed * 48271) % 2147483647;
  return seed % limit;
}

function delivery() {
  const name = GOODS[below(GOODS.length)];
  return name === 'Sulfuras' ? new Item(name, below(3) - 1, 80) : new Item(name, below(15), below(51));
}

const shop = new Shop([]);
for (let day = 1; day <= DAYS; day++) {
  while (shop.items.length < SHELF_SPACE) shop.items.push(delivery());
  shop.updateQuality();
  for (let sold = 0; sold < 3; sold++) shop.items.splice(below(shop.items.length), 1);
}
const quality = shop.items.reduce((sum, item) => sum + item.quality, 0);
console.log(`After ${DAYS} days, the ${shop.items.length} items in stock have a quality of ${quality} in all.`);
