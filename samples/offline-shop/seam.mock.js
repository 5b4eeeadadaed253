module.exports = { static: 'public' };
