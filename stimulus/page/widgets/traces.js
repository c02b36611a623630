// The last seconds of EEG, one row a channel.

import { latest } from "../core/bus.js";
import { h, panel } from "../core/dom.js";
import { say } from "../core/words.js";
import { wantTraces } from "../timing/fitness.js";

const SHOWN_S = 6;
const ROW_UV = 100;
const OFFSET_S = 0.3;
const LABEL_PX = 48;
const FONT_PX = 12;

export function traces(scope) {
  const canvas = h("canvas", { role: "img", "aria-label": say("traces.title") });
  let rows = [];

  function add({ rate_hz: rateHz, data_uv: data }) {
    if (rows.length !== data.length) rows = data.map(() => ({ offset: null, values: [] }));
    rows.forEach((row, channel) => {
      for (const value of data[channel]) {
        if (value !== null)
          row.offset =
            (row.offset ?? value) + (value - (row.offset ?? value)) / (OFFSET_S * rateHz);
        row.values.push(value === null ? null : value - row.offset);
      }
      row.values = row.values.slice(-Math.round(SHOWN_S * rateHz));
    });
    draw(SHOWN_S * rateHz);
  }

  function draw(capacity) {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(name);
    const rowPx = height / rows.length;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `${FONT_PX}px ${style.fontFamily}`;
    pen.textBaseline = "middle";
    pen.fillStyle = colour("--soft");
    rows.forEach(({ values }, channel) => {
      const middle = (channel + 0.5) * rowPx;
      const state = latest.get("SignalStatus")?.channels[channel]?.state ?? "good";
      const name = latest.get("StreamInfo")?.channels[channel] ?? "";
      if (channel % Math.ceil(FONT_PX / rowPx) === 0) pen.fillText(name, 0, middle, LABEL_PX - 6);
      pen.strokeStyle = colour(state === "good" ? "--accent" : "--amber");
      pen.beginPath();
      values.forEach((value, index) => {
        const x = width - ((values.length - index) / capacity) * (width - LABEL_PX);
        const y = middle - Math.max(-1, Math.min(1, value / ROW_UV)) * rowPx;
        pen[value === null || values[index - 1] === null ? "moveTo" : "lineTo"](x, y);
      });
      pen.stroke();
    });
  }

  wantTraces(scope);
  scope.onNew("Traces", add);
  const hint = h("p.hint", say("traces.hint", { seconds: SHOWN_S, uv: ROW_UV }));
  return panel("traces", say("traces.title"), hint, h(".canvas", canvas));
}
