// Text from the device only ever goes into textContent: labels and names are users' own.
const POLL_MS = 250, TIMEOUT_MS = 4000, TRACE_SECONDS = 10, TIMELINE_SECONDS = 600;

const $ = id => document.getElementById(id);
const token = name => getComputedStyle(document.body).getPropertyValue(name);
const clock = time => new Date(time).toLocaleTimeString();

function element(tag, text = '', style = {}) {
  const made = document.createElement(tag);
  made.textContent = text;
  Object.assign(made.style, style);
  return made;
}

// Setting the same text again would make a screen reader repeat it.
function say(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

function banner(state, title, detail) {
  $('alert').dataset.state = state;
  say('alert-title', title);
  say('alert-detail', detail);
  document.title = state === 'clear' ? 'EdgeHar' : `${title} · EdgeHar`;
}

function showAlert({ alert, countdown_s, health, demo }) {
  const what = { fall: 'Fall detected', button: 'Call for help', test: 'Test alert' }[alert.cause];
  if (alert.state === 'pending') banner('pending', what, 'The alert is raised when the countdown ends.');
  else if (alert.state === 'raised') banner('raised', `${what}: alert raised`, `Since ${clock(alert.since)}. It stays until it is acknowledged.`);
  else if (!health.watching) banner('unknown', 'Not watching for falls', health.problem ?? 'The sensor is starting.');
  else banner('clear', 'No alert', health.problem ?? 'Watching for falls.');
  say('countdown', countdown_s === null ? '' : `${Math.ceil(countdown_s)} s`);
  $('acknowledge').hidden = alert.state === 'clear';
  $('test').hidden = alert.state !== 'clear';
  $('fall').hidden = !demo || alert.state !== 'clear';
}

function showActivity({ activity, window, timeline, now }) {
  const labels = Object.keys(window.probabilities);
  const colour = label => labels.includes(label) ? `hsl(${(215 + 137 * labels.indexOf(label)) % 360} 50% 40%)` : '#7b8594';
  say('activity', activity.activity);
  $('probabilities').replaceChildren(...Object.entries(window.probabilities).map(([label, probability]) => {
    const row = element('div');
    row.append(element('span', label), element('i', '', { width: `${100 * probability}%`, background: colour(label) }), element('output', `${Math.round(100 * probability)}%`));
    return row;
  }));
  if ([...$('labels').options].map(option => option.text).join() !== labels.join()) $('labels').replaceChildren(...labels.map(label => element('option', label)));

  const age = time => Math.min(TIMELINE_SECONDS, Math.max(0, (new Date(now) - new Date(time)) / 1000));
  const spans = timeline.map((change, index) => ({ ...change, seconds: age(change.since) - age(timeline[index + 1]?.since ?? now) })).filter(span => span.seconds > 0);
  const total = spans.reduce((sum, span) => sum + span.seconds, 0);
  $('timeline').replaceChildren(...spans.map(span => Object.assign(
    element('span', span.seconds / total * $('timeline').clientWidth > 8 * span.activity.length ? span.activity : '', { flexGrow: 1000 * span.seconds / total, background: colour(span.activity) }),
    { title: `${span.activity} from ${clock(span.since)}` })));
  say('timeline-span', total < 120 ? `last ${Math.round(total)} s` : `last ${Math.round(total / 60)} min`);
}

function drawTrace(canvas, rows, firstColumn, leastRange) {
  const width = canvas.clientWidth, height = canvas.clientHeight, pen = canvas.getContext('2d');
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  const peak = Math.max(leastRange, ...rows.flatMap(row => row.slice(firstColumn, firstColumn + 3).map(Math.abs)));
  const range = leastRange * 2 ** Math.ceil(Math.log2(peak / leastRange));
  const left = 34, x = age => width - (width - left) * age / TRACE_SECONDS, y = value => height / 2 - (height / 2 - 7) * value / range;

  Object.assign(pen, { font: '11px system-ui', textAlign: 'right', lineWidth: 1.5, lineJoin: 'round' });
  for (const level of [-range, 0, range]) {
    pen.fillStyle = token('--line');
    pen.fillRect(left, y(level), width, 1);
    pen.fillStyle = token('--dim');
    pen.fillText(level, left - 5, y(level) + 4);
  }
  ['--x', '--y', '--z'].forEach((colour, axis) => {
    pen.beginPath();
    pen.strokeStyle = token(colour);
    rows.forEach((row, index) => pen[rows[index - 1]?.[0] - row[0] < 0.25 ? 'lineTo' : 'moveTo'](x(row[0]), y(row[firstColumn + axis])));
    pen.stroke();
  });
}

function showDetails({ name, demo, health, kernel, broker_connected, upright, calibrating, recording, recording_fault }) {
  say('name', name);
  $('synthetic').hidden = !demo;
  $('health').replaceChildren(...Object.entries({
    Sensor: `${health.chip ?? 'none'}, ${health.sensor.replaceAll('_', ' ')}`,
    Rate: `${health.rate_hz} Hz, ${health.dropped_samples} dropped`,
    Inference: `p50 ${Math.round(health.inference_p50_us)} µs, p99 ${Math.round(health.inference_p99_us)} µs`,
    Kernel: kernel,
    Broker: broker_connected === null ? 'none set' : broker_connected ? 'connected' : 'not connected',
    Outbox: `${health.outbox_depth} waiting, storage ${health.storage}`,
  }).flatMap(([term, value]) => [element('dt', term), element('dd', value)]));

  say('upright', calibrating ? 'Calibrating: stand still…' : upright ? `Upright is ${upright.map(axis => axis.toFixed(2)).join(', ')}` : 'Upright is not known yet.');
  say('recording', recording ? `Recording ${recording.label}: ${Math.floor(recording.seconds)} s` : recording_fault ?? '');
  say('start', recording ? 'Switch activity' : 'Record');
  $('stop').hidden = !recording;
}

async function send(command) {
  let refusal;
  try {
    const response = await fetch('api/command', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(command), signal: AbortSignal.timeout(TIMEOUT_MS) });
    refusal = response.ok ? '' : await response.text();
  } catch {
    refusal = 'The device did not answer. Try again.';
  }
  say('error', refusal);
  $('error').hidden = !refusal;
}

async function poll() {
  const state = await fetch('api/state', { signal: AbortSignal.timeout(TIMEOUT_MS) }).then(response => response.json()).catch(() => null);
  setTimeout(poll, POLL_MS);
  document.body.classList.toggle('offline', !state);
  if (!state) {
    const alerting = ['pending', 'raised'].includes($('alert').dataset.state);
    say('countdown', '');
    return banner(alerting ? 'raised' : 'unknown', 'The device is not answering', alerting ? 'It had an alert when it was last heard.' : 'Falls may go unnoticed. Check its power and network.');
  }
  showAlert(state);
  showActivity(state);
  showDetails(state);
  drawTrace($('acceleration'), state.trace, 1, 2);
  drawTrace($('rotation'), state.trace, 4, 125);
}

for (const button of document.querySelectorAll('[data-command]')) button.onclick = () => send({ command: button.dataset.command });
$('record').onsubmit = event => {
  event.preventDefault();
  send({ command: 'record', label: $('label').value, subject: $('subject').value });
};
poll();
