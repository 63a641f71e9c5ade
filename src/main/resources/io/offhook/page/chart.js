// Stacked bars of minutes by bucket, and the intake line, drawn as SVG.

export const BUCKETS = { interstate: 'interstate', intrastate_voip: 'intrastate VoIP', intrastate: 'intrastate' };

const HEIGHT = 210;
const LEFT = 46;
const MOST_CARRIERS = 8;
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

function shape(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}

/** One rectangle for each bucket of a row; `place` turns a stretch of minutes into a position. */
function stack(row, label, place) {
  let from = 0;
  return Object.entries(BUCKETS).map(([bucket, name]) => {
    const box = place(from, row[bucket]);
    from += row[bucket];
    const title = shape('title', {}, `${label}: ${row[bucket].toLocaleString('en-US')} ${name} minutes`);
    return shape('rect', { ...box, fill: `var(--${bucket})` }, title);
  });
}

/** The smallest of 1, 2 or 5 times a power of ten that reaches a height in four steps. */
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  return [1, 2, 5, 10].map(times => times * power).find(step => 4 * step >= most);
}

/** Drawn at the width that it has, so that its text stays readable on a phone. */
function draw(svg, rows, parts) {
  const width = svg.clientWidth || 660;
  svg.setAttribute('viewBox', `0 0 ${width} ${HEIGHT}`);
  svg.replaceChildren(...(rows.length ? parts(width) : [shape('text', { x: 0, y: 20 }, 'No usage yet.')]));
}

export function drawDays(svg, rows) {
  draw(svg, rows, width => {
    // Days go by date and not by row, so that a missing day shows as a gap.
    const index = row => (Date.parse(row.day) - Date.parse(rows[0].day)) / 86_400_000;
    const step = (width - LEFT) / Math.max(14, index(rows.at(-1)) + 1);
    const highest = Math.max(4, ...rows.map(row => row.minutes));
    const tick = roundStep(highest);
    const ticks = Math.ceil(highest / tick);
    const floor = HEIGHT - 20;
    const scale = (floor - 8) / (ticks * tick);
    const grid = Array.from({ length: ticks + 1 }, (_, i) => i * tick).flatMap(minutes => {
      const y = floor - minutes * scale;
      return [
        shape('line', { x1: LEFT, x2: width, y1: y, y2: y }),
        shape('text', { x: LEFT - 6, y: y + 4, 'text-anchor': 'end' }, compact.format(minutes)),
      ];
    });
    const bars = rows.flatMap(row => {
      const x = LEFT + index(row) * step;
      const boxes = stack(row, row.day, (from, minutes) =>
        ({ x: x + step * 0.1, width: step * 0.8, y: floor - (from + minutes) * scale, height: minutes * scale }));
      const labelled = index(row) % Math.ceil(70 / step) === 0;
      return labelled ? [...boxes, shape('text', { x, y: HEIGHT - 4 }, row.day.slice(5))] : boxes;
    });
    return [...grid, ...bars];
  });
}

export function drawCarriers(svg, rows) {
  draw(svg, rows, width => {
    const sorted = [...rows].sort((one, other) => other.minutes - one.minutes);
    const rest = sorted.splice(MOST_CARRIERS);
    if (rest.length) {
      const sums = ['minutes', ...Object.keys(BUCKETS)].map(name => [name, rest.reduce((sum, row) => sum + row[name], 0)]);
      sorted.push({ carrier: 'others', ...Object.fromEntries(sums) });
    }
    const step = Math.min(44, HEIGHT / sorted.length);
    const scale = (width - LEFT - 50) / Math.max(1, ...sorted.map(row => row.minutes));
    return sorted.flatMap((row, index) => {
      const middle = (index + 0.5) * step;
      return [
        shape('text', { x: 0, y: middle + 4 }, row.carrier),
        ...stack(row, row.carrier, (from, minutes) =>
          ({ x: LEFT + from * scale, width: minutes * scale, y: middle - step * 0.3, height: step * 0.6 })),
        shape('text', { x: LEFT + row.minutes * scale + 6, y: middle + 4 }, compact.format(row.minutes)),
      ];
    });
  });
}

export function drawPulse(svg, rates) {
  const most = Math.max(1, ...rates);
  const points = rates.map((rate, index) => `${240 - (rates.length - 1 - index) * 4},${42 - (rate / most) * 40}`);
  svg.replaceChildren(shape('line', { x1: 0, x2: 240, y1: 43, y2: 43 }), shape('polyline', { points: points.join(' ') }));
}
