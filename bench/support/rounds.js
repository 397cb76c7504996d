const WARM_UP_ROUNDS = 1;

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

/** As `alternate`, for contenders of several processes each: two processes of one program differ by up to 5%. */
export async function alternateTeams(teams, rounds, measure) {
  const members = teams[0].flatMap((_, index) => teams.map((team) => team[index]));
  const samples = await alternate(members, rounds, measure);
  return teams.map((team) => team.flatMap((member) => samples[members.indexOf(member)]));
}

/** The median of each round's own ratio, which a machine that changes its pace between rounds does not move. */
export const medianRatio = (above, below) => median(above.map((value, round) => value / below[round]));

/** Two processes at a time, since nothing is measured. */
export async function warmUp(teams, work) {
  const waiting = teams.flat();
  const lane = async () => {
    while (waiting.length > 0) await work(waiting.shift());
  };
  await Promise.all([lane(), lane()]);
}
