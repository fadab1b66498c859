const width = 720;
const row = 20;
const labelWidth = 120;
const panelWidth = width / 2;
const barWidth = panelWidth - labelWidth - 70;

/** An SVG with one panel of bars for each workload. `costs[workload][server]` is in microseconds. */
export function chart(costs) {
  const panels = Object.entries(costs);
  const panelHeight = (Math.max(...panels.map(([, bars]) => Object.keys(bars).length)) + 2) * row;
  const height = 44 + Math.ceil(panels.length / 2) * panelHeight;
  const parts = panels.flatMap(([workload, byServer], index) => {
    const x = 12 + (index % 2) * panelWidth;
    const top = 54 + (index >> 1) * panelHeight;
    const bars = Object.entries(byServer).sort(([, a], [, b]) => a - b);
    return [
      `<text x="${x}" y="${top}" font-weight="bold">${workload}</text>`,
      ...bars.map(([name, cost], i) => {
        const y = top + (i + 1) * row;
        const length = Math.round((cost / bars.at(-1)[1]) * barWidth);
        const fill = name === "qframe" ? "#2156d8" : "#aab2c0";
        return (
          `<text x="${x}" y="${y}">${name}</text>` +
          `<rect x="${x + labelWidth}" y="${y - 12}" width="${length}" height="15" fill="${fill}"/>` +
          `<text x="${x + labelWidth + length + 6}" y="${y}">${cost.toFixed(0)}</text>`
        );
      }),
    ];
  });
  const title = "Server CPU time for one request, in microseconds. Shorter is faster.";
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1c2330" role="img">
<title>${title}</title>
<rect width="${width}" height="${height}" fill="#fff"/>
<text x="12" y="24" font-size="15">${title}</text>
${parts.join("\n")}
</svg>
`;
}
