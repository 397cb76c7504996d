const VARINT = 0;
const LENGTH_DELIMITED = 2;

/** The values of one field of a message, where it holds text or a message. It throws for bytes that are none. */
export function fieldsOf(message: Buffer, wanted: number): Buffer[] {
  let offset = 0;
  const readVarint = () => {
    let value = 0;
    for (let factor = 1; ; factor *= 128) {
      const byte = message.readUInt8(offset++);
      value += (byte % 128) * factor;
      if (byte < 128) return value;
    }
  };

  const values: Buffer[] = [];
  while (offset < message.length) {
    const tag = readVarint();
    const number = readVarint();
    if (tag % 8 === VARINT) continue;
    if (tag % 8 !== LENGTH_DELIMITED || !(offset + number <= message.length)) throw new RangeError('Unreadable field');
    if (Math.floor(tag / 8) === wanted) values.push(message.subarray(offset, offset + number));
    offset += number;
  }
  return values;
}

export function textOf(message: Buffer, field: number): string | undefined {
  return fieldsOf(message, field).at(-1)?.toString();
}
