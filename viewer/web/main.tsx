import { render } from 'preact';
import { App } from './shell/app.js';
import { watchKeys } from './shell/keys.js';
import { watchStore } from './shell/live.js';
import { watchAddress } from './shell/tabs.js';
import { watchTheme } from './shell/theme.js';

watchTheme();
watchAddress();
watchKeys();
void watchStore();
render(<App />, document.body);
