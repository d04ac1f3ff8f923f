import type { TextPlace } from './erasure.response';

const MAX_LISTED = 50;
const MAX_SHOWN_LENGTH = 200;

/** The different texts of some kind, each with where it first stands. */
export class TextPlaces {
  hasMore = false;
  private readonly places = new Map<string, TextPlace>();

  add(text: string, path: readonly string[], where: string): void {
    const field = path.filter((key) => !/^\d+$/.test(key)).join('.');
    const shown =
      text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH).toWellFormed()}…` : text;
    const key = `${field}\0${shown}`;
    const place = this.places.get(key);
    if (place) place.count++;
    else if (this.places.size >= MAX_LISTED) this.hasMore = true;
    else this.places.set(key, { text: shown, field, where, count: 1 });
  }

  list(): TextPlace[] {
    return [...this.places.values()];
  }
}
