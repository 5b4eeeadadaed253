// An angle bracket in a comment of the DOCTYPE threw.
export default {
  package: 'fast-xml-parser',
  before: '4.0.15',
  after: '4.1.0',
  batch: 3,
  rule: { method: 'src/xmlparser/XMLParser.js::XMLParser.parse', exception: '*' },
  failsAt: ['src/xmlparser/DocTypeReader.js', 'let angleBracketsCount = 1;'],
  app: `
const { XMLParser } = require('./');

const xml = '<!DOCTYPE order [<!-- each <item> has a price -->]><order><item>Tea</item><price>4</price></order>';
console.log(JSON.stringify(new XMLParser().parse(xml)));
`,
};
