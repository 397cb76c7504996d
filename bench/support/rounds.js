const WARM_UP_ROUNDS = 2;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Lets the contenders take turns, each round starting with another one. Returns each one's samples. */
export async function alternate(contenders, rounds, measure) {
  const samples = contenders.map(() => []);
  for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const index = (round + turn) % contenders.length;
      const sample = await measure(contenders[index]);
      if (round >= WARM_UP_ROUNDS) samples[index].push(sample);
    }
  }
  return samples;
}

/** The median of each round's own ratio, which a machine that changes its pace between rounds does not move. */
export const medianRatio = (above, below) => median(above.map((value, round) => value / below[round]));
