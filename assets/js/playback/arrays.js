// Arrays in the server's binary form, which is Plotly's.

export function unpacked({ bdata, dtype }) {
  const bytes = Uint8Array.fromBase64?.(bdata) ?? Uint8Array.from(atob(bdata), (c) => c.charCodeAt(0));
  return new { f4: Float32Array, f8: Float64Array, i2: Int16Array, u1: Uint8Array }[dtype](bytes.buffer);
}

export const shapeOf = ({ shape }) => shape.split(",").map(Number);
