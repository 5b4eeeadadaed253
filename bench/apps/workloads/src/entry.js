const workloads = {
  parser: require('./parser.js'),
  numeric: require('./numeric.js'),
  objects: require('./objects.js'),
  async: require('./async.js'),
};

/** The rule names this function, from which all of the workloads can be reached. */
async function sample(name) {
  return await workloads[name].run(1);
}

module.exports = { sample, workloads };
