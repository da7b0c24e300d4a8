// Sends a damaged frame and then a whole one, in random pieces, again and again. Counts what the reader makes of them.
async ([address, frames]) => {
  const { FrameReader, crc, frameOf, hexOf } = await import(address);
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const bytesOf = (hex) => hex.match(/../g).map((digits) => parseInt(digits, 16));
  const trials = Array.from({ length: 2000 }, () => {
    const [bad, good] = [frames[random(frames.length)], frames[random(frames.length)]];
    const mangled = bytesOf(bad);
    for (let n = 1 + random(3); n--; ) mangled.splice(random(mangled.length), random(3), ...(random(2) ? [random(256)] : []));
    const [bytes, reader, read] = [[...mangled, ...bytesOf(good)], new FrameReader(), []];
    while (bytes.length) read.push(...reader.take(bytes.splice(0, 1 + random(40))));
    read.push(...reader.take([], true));
    const whole = read.filter(({ data }) => data.length).map(({ command, data }) => hexOf([...frameOf(command, data)].slice(1)));
    return { isWrong: whole.at(-1) !== good || whole.slice(0, -1).some((each) => each !== bad), isRefused: whole.length < 2 };
  });
  const sums = ["b100", "f0014d", "83027401", "530005010fb500001e08"].map((hex) => crc(bytesOf(hex)));
  return { sums, wrong: trials.filter((each) => each.isWrong).length, refused: trials.filter((each) => each.isRefused).length };
};
