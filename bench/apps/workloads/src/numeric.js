// Loops over typed arrays, and tiny functions that are fast only while the engine inlines them.
const SIDE = 12;

const cell = (row, column) => row * SIDE + column;
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

function multiply(a, b, product) {
  for (let row = 0; row < SIDE; row++) {
    for (let column = 0; column < SIDE; column++) {
      let sum = 0;
      for (let k = 0; k < SIDE; k++) sum += a[cell(row, k)] * b[cell(k, column)];
      product[cell(row, column)] = clamp(sum, -4, 4);
    }
  }
}

function escapeTime(real, imaginary) {
  let x = 0;
  let y = 0;
  let steps = 0;
  while (steps < 50 && x * x + y * y <= 4) {
    const next = x * x - y * y + real;
    y = 2 * x * y + imaginary;
    x = next;
    steps++;
  }
  return steps;
}

function mix(hash, value) {
  return Math.imul(hash ^ value, 16777619);
}

function run(size) {
  const a = new Float64Array(SIDE * SIDE);
  const product = new Float64Array(SIDE * SIDE);
  let hash = 1;
  for (let step = 0; step < size * 2; step++) {
    for (let index = 0; index < a.length; index++) a[index] = ((index * 31 + step) % 17) / 8 - 1;
    multiply(a, a, product);
    for (let index = 0; index < a.length; index++) hash = mix(hash, escapeTime(product[index] / 2, a[index]));
  }
  return hash;
}

module.exports = { run };
