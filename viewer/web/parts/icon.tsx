const PATHS = {
  logo: 'M2 11l3-6 3 6 3-6 3 6',
  good: 'M3.5 8.5l3 3 6-7',
  bad: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 4.8v3.7M8 11v.2',
  warn: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
  plain: 'M4 8h8',
  close: 'M4 4l8 8M12 4l-8 8',
  right: 'M6 3.5L10.5 8 6 12.5',
  left: 'M10 3.5L5.5 8l4.5 4.5',
  first: 'M4 3.5v9M12 3.5L7.5 8l4.5 4.5',
  last: 'M12 3.5v9M4 3.5L8.5 8 4 12.5',
  over: 'M2.5 9a5.5 5.5 0 0 1 10.5-1M13.5 4.5v4h-4M8 12.5v.2',
  out: 'M8 9.5v-7M5 5.5l3-3 3 3M8 13v.2',
  play: 'M4.5 3v10l8-5z',
  debug: 'M5 6.5a3 3 0 0 1 6 0v4a3 3 0 0 1-6 0zM2 8.5h3M11 8.5h3M3 4l2 1.5M13 4l-2 1.5M3 13l2-1.5M13 13l-2-1.5',
  test: 'M5.5 2h5M6.5 2v4.5L3 13a.7.7 0 0 0 .6 1h8.8a.7.7 0 0 0 .6-1L9.5 6.5V2M4.8 10h6.4',
  trash: 'M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3.1 3.1 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.1 3.1 0 0 1 3.5 8l1-1',
  pen: 'M3 13l.7-3L11 2.7 13.3 5 6 12.3z',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM10.5 10.5l3 3',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 2v12M8 5h5M8 8h6M8 11h5',
  keys: 'M1.5 4h13v8h-13zM4 6.5h.1M6.7 6.5h.1M9.3 6.5h.1M12 6.5h.1M5 9.5h6',
  verify: 'M2 4.5L3.5 6 6 3M2 11.5L3.5 13 6 10M9 4.5h5M9 11.5h5',
  http: 'M2.5 5.5h11l-2.5-2.5M13.5 10.5h-11L5 13',
  agents: 'M1.5 8h3l2-5 3 10 2-5h3',
  panel: 'M2 3h12v10H2zM6.5 3v10',
  rules: 'M2 5h12M2 11h12M6 3v4M10 9v4',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" data-icon={name} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
