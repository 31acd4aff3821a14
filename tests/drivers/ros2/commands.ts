// The tests of ros2.command_*, which are part of ros2.test.ts.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { isDeepStrictEqual } from "node:util";

import { constant, noDds, Run, Topic } from "./bench";
import type { Fields } from "./bench";
import { header, xyz } from "./cases";

const calm = ["--hang-after", "60s"]; // The tests share their processors.

const command = (type: string, params: Fields, port: string, wire: Fields) => ({
  type: `ros2.command_${type}`,
  params,
  inputs: { [port]: { max_age: "60 s", limits: [-9, 9], ...wire } },
});

/** A graph that drives a base at 0.5 m/s, limited from 2, and stops or disarms when told to. */
function drive(flags: string[], idle = {}) {
  const base = new Topic("sub", "geometry_msgs/Twist");
  const order = new Topic("pub", "geometry_msgs/Twist", "latched");
  const guard = { max_age: "60 s", limits: [-0.5, 0.5], ...idle };
  const flag = (from: string) => ({ from, max_age: "60 s", fallback: 0, idle: 0 });
  const nodes = {
    fast: constant("2 m/s"),
    turn: constant("0.25 rad/s"),
    order: {
      type: "ros2.subscribe_twist",
      params: { topic: order.name, durability: "transient_local" },
    },
    switch: {
      type: "safety.switch",
      inputs: { disarm: flag("order.speed"), trip: flag("order.turn_rate") },
    },
    base: {
      type: "ros2.command_twist",
      params: { topic: base.name },
      inputs: {
        speed: { from: "fast.out", ...guard, safe: 0 },
        turn_rate: { from: "turn.out", ...guard, safe: -0.125 },
      },
    },
  };
  const run = new Run("run", { nodes }, flags);
  const is = (speed: number, turn: number) => (message: unknown) =>
    isDeepStrictEqual(message, { linear: xyz(speed, 0, 0), angular: xyz(0, 0, turn) });
  const [moving, safe] = [is(0.5, 0.25), is(0, -0.125)];
  return {
    run,
    base,
    order,
    is,
    moves: () => run.until(() => base.messages().some(moving)),
    stops: () => run.until(() => safe(base.messages().at(-1))),
    stopsSent: () => base.messages().filter(safe).length,
    staysStopped() {
      const all = base.messages();
      assert.ok(all.slice(all.findIndex(safe)).every(safe));
    },
  };
}

function childOf(run: Run, name: string): number {
  const { pid } = run.child;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ");
  const found = children.find((one) => readFileSync(`/proc/${one}/comm`, "utf8").trim() === name);
  assert.ok(found, name);
  return Number(found);
}

export function testCommands(): void {
  void it("ends with a fault if a reliable subscriber does not confirm the safe value", async () => {
    const { run, base } = drive(["--arm", ...calm]);
    const echo = new Topic("sub", "std_msgs/Float64");
    const nodes = {
      in: { type: "ros2.subscribe_twist", params: { topic: base.name, reliability: "reliable" } },
      out: {
        type: "ros2.publish_float64",
        params: { topic: echo.name },
        inputs: { data: "in.speed" },
      },
    };
    const robot = new Run("run", { nodes });
    await robot.until(() => echo.inbox.length > 0);
    robot.child.kill("SIGSTOP");
    await run.interrupt(3);
    robot.child.kill("SIGKILL");
    assert.match(run.err, /did NOT confirm the safe command/);
  });

  void it("trips if the relay stands still, and so does not move on when it is back", async () => {
    const graph = drive(["--arm", ...calm]);
    await graph.moves();
    const relay = childOf(graph.run, "kg-ros2-relay");
    process.kill(relay, "SIGSTOP");
    try {
      await graph.run.until(() => graph.run.err.includes("has stood still"));
    } finally {
      process.kill(relay, "SIGCONT");
    }
    await graph.stops();
    await graph.run.interrupt(3);
    graph.staysStopped();
  });

  const endings: Record<string, [number | null, (graph: ReturnType<typeof drive>) => unknown]> = {
    "Ctrl-C": [0, ({ run }) => run.child.kill("SIGINT")],
    SIGKILL: [null, ({ run }) => run.child.kill("SIGKILL")],
    "SIGKILL of the guardian too": [
      null,
      ({ run }) => {
        const guardian = childOf(run, "kg-guardian");
        run.child.kill("SIGSTOP");
        process.kill(guardian, "SIGKILL");
        run.child.kill("SIGKILL");
      },
    ],
    "a disarm": [0, ({ order }) => order.send({ linear: xyz(1, 0, 0) })],
    "a trip": [3, ({ order }) => order.send({ angular: xyz(0, 0, 1) })],
  };
  for (const [name, [status, cause]] of Object.entries(endings)) {
    void it(`commands within the limits, and sends the safe value after ${name}`, async () => {
      const graph = drive(["--arm", "--json", "--count-allocations", ...calm]);
      await graph.moves();
      cause(graph);
      await graph.stops();
      await graph.run.until(() => graph.stopsSent() >= 3);
      if (name.startsWith("a ")) {
        graph.run.child.kill("SIGINT");
      }
      assert.equal(await graph.run.ended, status, graph.run.err);
      assert.ok(status === null || graph.run.report().allocations.total === 0);
      graph.staysStopped();
    });
  }

  void it("has the guardian send the safe value while the runtime is stopped", async () => {
    const graph = drive(["--arm", "--hang-after", "1s"]);
    await graph.moves();
    graph.run.child.kill("SIGSTOP");
    await graph.stops();
    graph.run.child.kill("SIGCONT");
    await graph.run.interrupt(3);
    graph.staysStopped();
  });

  void it("ends with a fault if the relay dies", async () => {
    const { run, moves } = drive(["--arm", ...calm]);
    await moves();
    const relay = childOf(run, "kg-ros2-relay");
    // Its folder has the runtime's name, and whoever kills by that name must spare it.
    assert.match(readFileSync(`/proc/${relay}/cmdline`, "utf8"), /^kg-ros2-relay/);
    process.kill(relay, "SIGKILL");
    assert.equal(await run.ended, 3);
    assert.match(run.err, /safe command can NOT be sent/);
  });

  void it("sends only `idle` until it is armed", async () => {
    const { run, base, is } = drive(calm, { idle: 0.0625 });
    await run.until(() => base.inbox.length > 3);
    await run.interrupt();
    assert.ok(base.messages().every(is(0.0625, 0.0625)));
  });

  void it('repeats the last position for "hold", beside a safe velocity', async () => {
    const arm = new Topic("sub", "sensor_msgs/JointState");
    const guard = { max_age: "60 s", limits: [-9, 9] };
    const inputs = {
      position: { from: "goal.out", ...guard, safe: "hold" },
      velocity: { from: "goal.out", ...guard, safe: 0 },
    };
    const joints = {
      type: "ros2.command_joint_state",
      params: { topic: arm.name, names: ["a", "b"] },
      inputs,
    };
    const run = new Run("run", { nodes: { goal: constant([1, 2]), joints } }, ["--arm", ...calm]);
    const last = () => arm.messages<Record<string, Float64Array>>().at(-1)!;
    await run.until(() => arm.inbox.length > 0);
    run.child.kill("SIGKILL");
    await run.until(() => last().velocity![0] === 0);
    assert.deepEqual([...last().position!], [1, 2]);
  });

  const upright = { position: [0, 0, 1], orientation: { w: 1, x: 0, y: 0, z: 0 } };
  const goal = { position: xyz(1, 2, 30), orientation: { x: 0, y: 0, z: 1, w: 0 } };

  /** Commands the pose that a ROS node has published. */
  function follow(wire: Fields, more: Fields = {}) {
    const there = new Topic("pub", "geometry_msgs/PoseStamped", "latched");
    const back = new Topic("sub", "geometry_msgs/PoseStamped");
    there.send({ header, pose: goal });
    const params = { topic: there.name, durability: "transient_local" };
    const nodes = {
      in: { type: "ros2.subscribe_pose_stamped", params },
      pose: command("pose_stamped", { topic: back.name }, "pose", {
        from: "in.pose",
        safe: upright,
        ...wire,
      }),
      ...more,
    };
    return { back, run: new Run("run", { nodes }, ["--arm", ...calm]) };
  }
  const safePose = { position: xyz(0, 0, 1), orientation: { x: 0, y: 0, z: 0, w: 1 } };

  void it("commands a number, an array, a pose and a wrench, and leaves each safe", async () => {
    const number = new Topic("sub", "std_msgs/Float64");
    const array = new Topic("sub", "std_msgs/Float64MultiArray");
    const wrench = new Topic("sub", "geometry_msgs/WrenchStamped");
    const { run, back } = follow(
      {},
      {
        far: constant("20 m"),
        six: constant([1, 2, 3, 4, 5, 60]),
        number: command("float64", { topic: number.name, unit: "mm" }, "data", {
          from: "far.out",
          safe: 2,
        }),
        array: command("float64_multi_array", { topic: array.name }, "data", {
          from: "six.out",
          safe: 0,
        }),
        wrench: command("wrench_stamped", { topic: wrench.name }, "wrench", {
          from: "six.out",
          safe: [0, 0, -1, 0, 0, 0],
        }),
      },
    );
    const all: [Topic, string, unknown, unknown][] = [
      [number, "data", 9000, 2000],
      [array, "data", Float64Array.of(1, 2, 3, 4, 5, 9), new Float64Array(6)],
      [back, "pose", { ...goal, position: xyz(1, 2, 9) }, safePose],
      [
        wrench,
        "wrench",
        { force: xyz(1, 2, 3), torque: xyz(4, 5, 9) },
        { force: xyz(0, 0, -1), torque: xyz(0, 0, 0) },
      ],
    ];
    await run.until(() => all.every(([topic]) => topic.inbox.length > 0));
    all.forEach(([topic, field, moving]) => assert.deepEqual(topic.messages()[0]![field], moving));
    run.child.kill("SIGKILL");
    await run.until(() =>
      all.every(([topic, field, , safe]) =>
        isDeepStrictEqual(topic.messages().at(-1)![field], safe),
      ),
    );
  });

  void it("trips rather than command a pose whose limits leave no rotation", async () => {
    const { run, back } = follow({ limits: [-0.5, 0.5] });
    await run.until(() => back.inbox.length > 0);
    await run.interrupt(3);
    assert.match(run.err, /not a quaternion of length 1/);
    back.messages().forEach(({ pose }) => assert.deepEqual(pose, safePose));
  });

  void it("does not start with a safe value that is none", async () => {
    const held = { from: "one.out", safe: "hold" };
    const noRotation = { ...upright, orientation: { w: 0, x: 0, y: 0, z: 0 } };
    const start = (c: Fields) => follow({}, { one: constant([1]), c }).run;
    const runs: [Run, RegExp][] = [
      [follow({ safe: noRotation }).run, /length 1/],
      [
        start(command("joint_state", { topic: "/a", names: ["a"] }, "velocity", held)),
        /"hold" a speed/,
      ],
      [
        start(
          command("float64_multi_array", { topic: "/a", unit: "mm" }, "data", {
            ...held,
            safe: 1e308,
          }),
        ),
        /too large/,
      ],
    ];
    for (const [run, cause] of runs) {
      assert.equal(await run.ended, 2, run.err);
      assert.match(run.err, cause);
    }
  });

  void it("does not rehearse a graph that sends to ROS", async () => {
    const params = { a_port: { default: "a", type: "path" } };
    const nodes = {
      one: constant(1),
      moves: command("twist", { topic: "/a" }, "speed", { from: "one.out", safe: 0 }),
      tells: { type: "ros2.publish_float64", params: { topic: "/b" }, inputs: { data: "one.out" } },
    };
    const run = new Run("rehearse", { params, nodes }, ["--rig", "@.json"], noDds);
    assert.equal(await run.ended, 2);
    assert.match(run.err, /"moves".* would drive a real device[^]*"tells".* would drive a real/);
  });
}
