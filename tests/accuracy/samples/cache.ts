import type { Clock } from "./clock";
import { systemClock } from "./clock";

export interface Options<V> {
  capacity: number;
  lifetime?: number;
  onEvict?: (key: string, value: V) => void;
}

type Entry<V> = { value: V; expires: number };
export type Lookup<V> = { found: true; value: V } | { found: false };

export class Cache<V> {
  private readonly entries = new Map<string, Entry<V>>();

  constructor(
    private readonly options: Options<V>,
    private readonly clock: Clock = systemClock,
  ) {}

  lookUp(key: string): Lookup<V> {
    const entry = this.entries.get(key);
    if (!entry || entry.expires < this.clock.now()) {
      this.entries.delete(key);
      return { found: false };
    }
    return { found: true, value: entry.value };
  }

  store(key: string, value: V): void {
    const { capacity, lifetime = 60000, onEvict } = this.options;
    for (const [oldest, entry] of this.entries) {
      if (this.entries.size < capacity) {
        break;
      }
      this.entries.delete(oldest);
      onEvict?.(oldest, entry.value);
    }
    this.entries.set(key, { value, expires: this.clock.now() + lifetime });
  }
}

export function remembered<V>(load: (key: string) => Promise<V>, capacity: number) {
  const cache = new Cache<V>({ capacity });
  return async (key: string): Promise<V> => {
    const known = cache.lookUp(key);
    if (known.found) {
      return known.value;
    }
    try {
      const value = await load(key);
      cache.store(key, value);
      return value;
    } catch (error) {
      throw new Error("cannot load " + key, { cause: error as Error });
    }
  };
}
