import type { Kind, Part } from '../../../recording/things.js';
import type { Identity } from '../modules.js';
import { Slots } from './slots.js';

/** What is known of an object's state. It holds the app's values themselves, until a kept recording is encoded. */
export class Shadow {
  props: Slots | undefined = undefined;
  items: Slots | undefined = undefined;
  privates: Slots | undefined = undefined;
  size: number | undefined = undefined;
  /** A date's time, a regular expression's text, a boxed value, or a copy of the bytes. */
  data: unknown = undefined;
  closed = false;

  part(part: Part): Slots {
    if (part === 'props') {
      this.props ??= new Slots();
      return this.props;
    }
    this[part] ??= new Slots();
    return this[part];
  }

  clone(): Shadow {
    const copy = new Shadow();
    copy.size = this.size;
    copy.data = this.data;
    copy.closed = this.closed;
    copy.props = this.props?.clone();
    copy.items = this.items?.clone();
    copy.privates = this.privates?.clone();
    return copy;
  }
}

/** An object that the outside can reach, so that what the code reads of it must be recorded. */
export class Entry {
  /** As the recording first saw it. */
  first = new Shadow();
  /** As replay will have it by now. */
  now = this.first;
  /** `now` is also held by `first` or by a picture, and must be copied before it changes. */
  shared = true;
  /** The stretch in which all of it was last compared with `now`, and that stretch's epoch. */
  fresh = -1;
  freshEpoch = -1;
  /** A built-in may have changed it, so `now` is read anew when the stretch ends. */
  open = false;
  changed = false;
  /** The recorded code changed it. */
  written = false;
  hasAccessors = false;
  handle = false;
  /** Nothing of it, or of what it leads to, is copied before it is read. */
  lazy = false;
  proto: object | null = null;
  /** For a function that is known by its place alone. */
  identity: Identity | undefined = undefined;
  stack: string | undefined = undefined;
  /** What was added of it as the call failed. `getters` and `entries` are plain objects of the recorder's. */
  extras: { keys?: string[]; getters?: object; entries?: object } | undefined = undefined;

  constructor(
    readonly id: number,
    readonly object: object,
    readonly kind: Kind,
    readonly inside: boolean,
    /** How the code reached it: a key of another entry, or a name. */
    readonly from: Entry | undefined,
    readonly key: unknown,
  ) {}

  /** `now`, ready to be changed. */
  edit(): Shadow {
    if (this.shared) this.now = this.now.clone();
    this.shared = false;
    this.changed = true;
    return this.now;
  }
}
