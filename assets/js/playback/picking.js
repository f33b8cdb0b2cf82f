// A click on the map of the islands picks one. Whatever belongs to the others then fades.

export const isHighlighted = (picked, ...islands) => picked === undefined || islands.includes(picked);
