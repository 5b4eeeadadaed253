// A middleware chain that only ever awaits settled promises, so any hook on promises shows in full.
async function authenticate(context, next) {
  context.user = await Promise.resolve({ id: context.id % 13 });
  return next();
}

async function count(context, next) {
  try {
    return await next();
  } finally {
    context.steps++;
  }
}

async function score(user, weight) {
  return user.id * weight;
}

async function respond({ user }) {
  const scores = await Promise.all([1, 2, 3].map((weight) => score(user, weight)));
  return scores[0] + scores[1] + scores[2];
}

const CHAIN = [count, authenticate, count, respond];

function dispatch(context, index) {
  return CHAIN[index](context, () => dispatch(context, index + 1));
}

async function run(size) {
  let sum = 0;
  for (let id = 0; id < size * 20; id++) {
    const context = { id, steps: 0, user: null };
    sum += (await dispatch(context, 0)) + context.steps;
  }
  return sum;
}

module.exports = { run };
