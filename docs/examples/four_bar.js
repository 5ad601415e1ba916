// A four-bar solver through velocity, on kincheck's line protocol:
//   kincheck test --command "node docs/examples/four_bar.js"
const lines = require("node:readline").createInterface({ input: process.stdin });

function solve({ type, sizes, assembly, input }) {
  if (type !== "four-bar" || !("theta2" in input)) return { unsupported: "only four-bars" };
  const { ground, crank, coupler: b, rocker: c, ground_angle } = sizes;
  const { theta2, theta2_vel } = input;

  // The diagonal runs from the crank pin to the rocker's pivot.
  const x = ground * Math.cos(ground_angle) - crank * Math.cos(theta2);
  const y = ground * Math.sin(ground_angle) - crank * Math.sin(theta2);
  const e = Math.hypot(x, y);
  const heron = (b + c + e) * (b + c - e) * (e + b - c) * (e - b + c);
  if (heron <= 0) return { refused: "does not assemble" };

  const area4 = Math.sqrt(heron) * (assembly === "open" ? 1 : -1);
  const theta3 = Math.atan2(y, x) + Math.atan2(area4, e * e + (b - c) * (b + c));
  const theta4 = Math.atan2(y, x) + Math.PI - Math.atan2(area4, e * e - (b - c) * (b + c));
  const pin = (crank * theta2_vel) / Math.sin(theta4 - theta3);
  const theta3_vel = (pin * Math.sin(theta2 - theta4)) / b;
  const theta4_vel = (pin * Math.sin(theta2 - theta3)) / c;
  return { values: { theta3, theta4, theta3_vel, theta4_vel } };
}

lines.on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...solve(request) }));
});
