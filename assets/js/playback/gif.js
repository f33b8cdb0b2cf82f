// A GIF89a file from canvas frames. Browsers can decode GIFs, but none can write one.

const UNCHANGED = 255; // the transparent index: a frame holds only what differs from the one before
const CLEAR = 256;
const END = 257;
const MOST_CODES = 4096;

const keyAt = (data, k) => ((data[k] >> 2) << 12) | ((data[k + 1] >> 2) << 6) | (data[k + 2] >> 2);
const word = (number) => [number & 255, number >> 8];
const letters = (text) => [...text].map((letter) => letter.charCodeAt(0));

/** The commonest colours of the samples, leaving out each that is close to a commoner one. */
function paletteOf(samples) {
  const found = new Map();
  for (const { data } of samples) {
    for (let k = 0; k < data.length; k += 4) {
      const key = keyAt(data, k);
      if (!found.has(key)) found.set(key, { colour: [...data.subarray(k, k + 3)], count: 0 });
      found.get(key).count++;
    }
  }
  const palette = [];
  for (const { colour } of [...found.values()].sort((a, b) => b.count - a.count)) {
    const least = palette.length < 48 ? 1 : 14 ** 2;
    if (palette.length < UNCHANGED && palette.every((other) => distance(colour, other) >= least)) palette.push(colour);
  }
  return palette;
}

const distance = (a, b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;

/** LZW with codes of 9 to 12 bits, lowest bit first, in blocks of at most 255 bytes. */
function compressed(indices) {
  const bytes = [];
  const codes = new Map();
  let [bits, pending, held, next] = [9, 0, 0, END + 1];
  const write = (code) => {
    for (pending |= code << held, held += bits; held >= 8; held -= 8, pending >>= 8) bytes.push(pending & 255);
  };
  write(CLEAR);
  let prefix = indices[0];
  for (let k = 1; k < indices.length; k++) {
    const longer = (prefix << 8) | indices[k];
    const known = codes.get(longer);
    if (known !== undefined) {
      prefix = known;
      continue;
    }
    write(prefix);
    prefix = indices[k];
    if (next === MOST_CODES) {
      write(CLEAR);
      codes.clear();
      [bits, next] = [9, END + 1];
    } else {
      if (next === 1 << bits) bits++;
      codes.set(longer, next++);
    }
  }
  write(prefix);
  if (next === 1 << bits && bits < 12) bits++;
  write(END);
  if (held) bytes.push(pending & 255);
  const blocks = [8];
  for (let k = 0; k < bytes.length; k += 255) blocks.push(Math.min(255, bytes.length - k), ...bytes.slice(k, k + 255));
  return Uint8Array.from([...blocks, 0]);
}

export class Gif {
  /** `samples` are ImageData of the frames' size, which between them show all colours. */
  constructor(samples) {
    const [{ width, height }] = samples;
    this.palette = paletteOf(samples);
    this.nearest = new Int16Array(1 << 18).fill(-1);
    this.shown = new Uint8Array(width * height).fill(UNCHANGED);
    this.size = [...word(width), ...word(height)];
    const table = Array.from({ length: 256 }, (_, k) => this.palette[k] ?? [0, 0, 0]).flat();
    const loop = [0x21, 0xff, 11, ...letters("NETSCAPE2.0"), 3, 1, 0, 0, 0];
    this.parts = [Uint8Array.from([...letters("GIF89a"), ...this.size, 0xf7, 0, 0, ...table, ...loop])];
  }

  add({ data }, seconds) {
    const changes = this.shown.map((before, pixel) => {
      const key = keyAt(data, 4 * pixel);
      if (this.nearest[key] < 0) {
        const distances = this.palette.map((colour) => distance(colour, data.subarray(4 * pixel)));
        this.nearest[key] = distances.indexOf(Math.min(...distances));
      }
      this.shown[pixel] = this.nearest[key];
      return this.nearest[key] === before ? UNCHANGED : this.nearest[key];
    });
    const keepsTheLastFrame = [0x21, 0xf9, 4, 0b101, ...word(Math.round(100 * seconds)), UNCHANGED, 0];
    this.parts.push(Uint8Array.from([...keepsTheLastFrame, 0x2c, 0, 0, 0, 0, ...this.size, 0]), compressed(changes));
  }

  blob() {
    return new Blob([...this.parts, Uint8Array.of(0x3b)], { type: "image/gif" });
  }
}
