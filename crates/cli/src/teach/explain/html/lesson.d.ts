// What `data.rs` writes. `../lesson.rs` tells what the fields of a step mean.

/** From the first offset up to the second. */
export type Span = [number, number];

export interface Lesson {
  title: string;
  lead: string;
  unit: string;
  /** What stands beside the tables: an automaton, that of a regex, or all the attempts. */
  kind: "automaton" | "regex" | "attempts";
  patterns: string[];
  /** Steps name these by index. The first is the text. */
  strings: Spelling[];
  /** Which edges the picture leaves out. */
  pictureNote: string;
  tables: Table[];
  chapters: { title: string; steps: Step[] }[];
}

export interface Spelling {
  /** One for each byte, or for each character if the pattern is a regex. */
  glyphs: string[];
  /** The characters that the bytes make, each with its number of bytes. None for a regex. */
  characters: [string, number][];
}

export interface Table {
  heading: string;
  key: string;
  /** Rows of cells of pieces. */
  rows: { text: string; part?: string }[][][];
}

export interface Step {
  lead: number | null;
  reason: string;
  sentence: string;
  text: number | null;
  pattern: number;
  shift: number;
  lookedAt: Span;
  equal: Span;
  mismatch: number | null;
  found: { span: Span; text: string } | null;
  comparisons: number;
  offers: { rule: string; distance: number; isTaken: boolean }[];
  /** With blanks between its entries. */
  queue: string;
  aside: string | null;
  trace: string[];
  /** By the name of the part. */
  lights: Partial<Record<string, "current" | "used" | "noted">>;
  adds: string[];
  removes: string[];
}
