// The apps whose start is timed. Each is `server.js`, and prints `ready` once it has loaded.
import { ruleFiles } from './agent.mjs';
import { filesOf } from './app.mjs';
import { orderOf } from './order.mjs';

const FUNCTIONS = ['net', 'gross', 'tax', 'margin', 'rebate'];

/** Enough for the forms that these apps use. */
function toEsm(files) {
  const convert = (text) =>
    text.replace(/^const (.+) = require\((.+)\);$/gm, 'import $1 from $2;').replace(/^module\.exports = /m, 'export ');
  const converted = Object.entries(files).map(([name, text]) => [name, name.endsWith('.js') ? convert(text) : text]);
  return { ...Object.fromEntries(converted), 'package.json': { name: 'app', type: 'module' } };
}

function moduleText(index, children) {
  const imports = children.map((child) => `const { total${child} } = require('./m${child}.js');\n`);
  const functions = FUNCTIONS.map(
    (name, rate) => `function ${name}(order) {
  let sum = 0;
  for (const item of order.items) {
    if (item.quantity > ${index % 5}) sum += Math.round(item.quantity * 1.${rate});
  }
  return { id: order.id, sum, label: \`${name} of \${order.id}\` };
}
`,
  );
  const terms = [...FUNCTIONS.map((name) => `${name}(order).sum`), ...children.map((child) => `total${child}(order)`)];
  const total = `function total${index}(order) {\n  return ${terms.join(' + ')};\n}\n`;
  return `${imports.join('')}${functions.join('')}${total}module.exports = { total${index} };\n`;
}

/** A tree of modules, all of which the rule's function calls, so that none can be left as it is. */
function manyFiles(count) {
  const files = {
    'seam.config.json': { rules: [{ method: 'src/m0.js::total0' }] },
    'server.js': `const { total0 } = require('./src/m0.js');
console.log('ready');
if (process.argv[2]) total0(JSON.parse(process.argv[2]));
`,
  };
  for (let index = 0; index < count; index++) {
    const children = Array.from({ length: 10 }, (_, child) => index * 10 + child + 1).filter((child) => child < count);
    files[`src/m${index}.js`] = moduleText(index, children);
  }
  return files;
}

/** `proof` is the arguments of a run that makes one call of a rule's function, and then ends. */
export function startUpApp(name, fileCount) {
  const [kind, format] = name.split('-');
  const isService = kind === 'service';
  const call = `const { OrderService } = require('./src/orders.js');
const { PriceRepository } = require('./src/prices.js');
new OrderService(new PriceRepository()).checkout(JSON.parse(process.argv[2]));
`;
  const files = isService
    ? { ...filesOf('service'), 'call.js': call, 'seam.config.json': ruleFiles.idle }
    : manyFiles(fileCount);
  const order = orderOf();
  return {
    title: `${isService ? 'the service' : `${fileCount.toLocaleString('en-US')} own files`}, ${format === 'esm' ? 'ESM' : 'CommonJS'}`,
    files: format === 'esm' ? toEsm(files) : files,
    proof: [isService ? 'call.js' : 'server.js', JSON.stringify({ ...order, items: order.items.slice(0, 1) })],
  };
}
