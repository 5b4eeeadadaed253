import { replaysOffline } from './offline.mjs';

await replaysOffline('children.mjs', [], {
  'a command gives its output, or fails': {
    method: 'evaluate',
    break: ['Number(stdout)', 'stdout'],
  },
  "a child's output is read line by line": {
    method: 'echoLines',
    break: ['numbered.length + 1', 'numbered.length'],
  },
  'a child answers a message, and is stopped by a signal': {
    method: 'askThenCancel',
    break: ['      controller.abort();\n', ''],
  },
  'a synchronous command gets a copy of the environment': {
    method: 'greeting',
    break: ['WHO: name', 'WHO: name.toUpperCase()'],
  },
});
