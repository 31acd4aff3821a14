// Run by run.sh, from this folder.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, describe, it } from "node:test";
import { isDeepStrictEqual } from "node:util";

import { clearUp, domain, Run, Topic } from "./bench";
import type { Fields } from "./bench";
import { cases, header, xyz } from "./cases";

const calm = ["--hang-after", "60s"]; // The tests share their processors.
const noDds = { CYCLONEDDS_URI: "/no/such/file" }; // No participant can be made.
const constant = (value: unknown) => ({ type: "source.constant", params: { value } });

/** Each case has a subscriber `inN` that feeds a publisher `outN`. */
function echoes(quality: "best_effort" | "latched") {
  const latched = quality === "latched" ? { durability: "transient_local", depth: 100 } : {};
  const graph = { nodes: {} as Fields, outputs: {} as Fields };
  const all = cases.map((one, i) => {
    const there = new Topic("pub", one.type, quality);
    const back = new Topic("sub", one.type);
    graph.nodes[`in${i}`] = {
      type: `ros2.subscribe_${one.node}`,
      params: { topic: there.name, ...one.params, ...one.reading, ...latched },
    };
    graph.nodes[`out${i}`] = {
      type: `ros2.publish_${one.node}`,
      params: { topic: back.name.slice(1), ...one.params },
      inputs: Object.fromEntries(one.wires.map((port) => [port, `in${i}.${port}`])),
    };
    Object.keys(one.ports).forEach((port) => (graph.outputs[`${port}_${i}`] = `in${i}.${port}`));
    return { ...one, there, back };
  });
  const checkPorts = (run: Run) => {
    const outputs = run.outputs();
    all.forEach(({ ports, type }, i) => {
      for (const [port, numbers] of Object.entries(ports)) {
        assert.deepEqual(outputs[`${port}_${i}`], numbers, `${port} of ${type}`);
      }
    });
  };
  return { graph, all, checkPorts };
}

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

void describe("ROS 2", { concurrency: 4 }, () => {
  after(clearUp);

  void it("has Foxglove's bytes both ways, allocates nothing, and replays without DDS", async () => {
    const { graph, all, checkPorts } = echoes("best_effort");
    const flags = ["--csv", "@.csv", "--record", "@.mcap", "--json", "--count-allocations"];
    const run = new Run("run", graph, flags);
    await run.until(() => {
      const waiting = all.filter(({ back }) => back.inbox.length === 0);
      waiting.forEach(({ there, message }) => there.send(message));
      return waiting.length === 0;
    });
    await run.interrupt();
    checkPorts(run);
    assert.equal(run.report().allocations.total, 0);
    for (const { back, message, echo, type } of all) {
      const got = back.messages<{ header?: typeof header }>()[0]!.header;
      assert.ok(!got || Math.abs(got.stamp.sec - Date.now() / 1000) < 120, "a stamp of today");
      const wanted = back.bytesOf({
        ...(echo ?? message),
        header: { ...header, stamp: got?.stamp },
      });
      assert.equal(back.inbox[0]!.toString("hex"), wanted.toString("hex"), type);
    }
    const replay = new Run("replay", `${run.path}.mcap`, ["--json", "--csv", "@.csv"], noDds);
    assert.equal(await replay.ended, 0, replay.err);
    assert.equal(replay.report().identical, true);
    checkPorts(replay);
  });

  void it("counts bad messages, and passes none of them on", async () => {
    const { graph, all, checkPorts } = echoes("latched");
    const tallies = all.map(({ there, message, bad = [], node }, i) => {
      [{}, ...bad].forEach((change) => there.send({ ...message, ...change }));
      if (node === "joint_state") {
        there.send({ name: ["gripper"], position: [5] }); // another publisher's, so not bad
      }
      const tally = new Topic("sub", "geometry_msgs/Twist");
      graph.nodes[`tally${i}`] = {
        type: "ros2.publish_twist",
        params: { topic: tally.name },
        inputs: { speed: `in${i}.health.frames`, turn_rate: `in${i}.health.bad_frames` },
      };
      const total = { linear: xyz(1, 0, 0), angular: xyz(0, 0, bad.length) };
      return () => isDeepStrictEqual(tally.messages().at(-1), total);
    });
    const run = new Run("run", graph, ["--csv", "@.csv", "--json"]);
    await run.until(() => tallies.every((done) => done()));
    await run.interrupt();
    checkPorts(run);
    const { counts } = run.report();
    all.forEach(({ bad, type }, i) => assert.equal(counts[`in${i}.refused`], bad?.length, type));
    assert.match(run.err, /was refused: axes has 1 elements, not 2/);
  });

  void it("sends no telemetry that is not finite, and tells of a QoS that cannot match", async () => {
    const out = new Topic("sub", "std_msgs/Float64");
    const sensor = new Topic("pub", "std_msgs/Float64", "best_effort");
    const nodes = {
      big: constant(1e308),
      out: {
        type: "ros2.publish_float64",
        params: { topic: out.name, unit: "mm", domain },
        inputs: { data: "big.out" },
      },
      in: {
        type: "ros2.subscribe_float64",
        params: { topic: sensor.name, reliability: "reliable", domain },
      },
    };
    const run = new Run("run", { nodes }, ["--json"], { ROS_DOMAIN_ID: "ignored" });
    await run.until(() => run.err.includes("offers less than its `reliability`"));
    await run.interrupt();
    assert.ok(run.report().counts["out.not_finite"]! > 0);
    assert.equal(out.inbox.length, 0);
  });

  void it("keeps a header's stamp as the time of measurement if asked to", async () => {
    const type = "geometry_msgs/WrenchStamped";
    const [there, back] = [new Topic("pub", type), new Topic("sub", type)];
    const nodes = {
      in: { type: "ros2.subscribe_wrench_stamped", params: { topic: there.name, use_stamp: true } },
      out: {
        type: "ros2.publish_wrench_stamped",
        params: { topic: back.name },
        inputs: { force: "in.force" },
      },
    };
    const run = new Run("run", { nodes });
    const stamps = () =>
      back.messages<{ header: typeof header }>().map(({ header: { stamp } }) => stamp);
    // A stamp from before the run counts as its start, however late the message comes.
    await run.until(() => (there.send({ header }), back.inbox.length >= 20));
    await run.interrupt();
    const times = stamps().map(({ sec, nanosec }) => sec + nanosec / 1e9);
    const steps = times.slice(1).map((time, i) => Math.abs(time - times[i]!));
    assert.ok(steps.filter((step) => step < 0.001).length > steps.length / 2, String(times));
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
      if (name.startsWith("a ")) {
        graph.run.child.kill("SIGINT");
      }
      assert.equal(await graph.run.ended, status, graph.run.err);
      assert.ok(status === null || graph.run.report().allocations.total === 0);
      graph.staysStopped();
    });
  }

  void it("has the guardian send the safe value while the runtime is stopped", async () => {
    const graph = drive(["--arm", "--hang-after", "500ms"]);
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
    process.kill(childOf(run, "kg-ros2-relay"), "SIGKILL");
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
    const command = {
      type: "ros2.command_joint_state",
      params: { topic: arm.name, names: ["a", "b"] },
      inputs,
    };
    const run = new Run("run", { nodes: { goal: constant([1, 2]), command } }, ["--arm", ...calm]);
    const last = () => arm.messages<Record<string, Float64Array>>().at(-1)!;
    await run.until(() => arm.inbox.length > 0);
    run.child.kill("SIGKILL");
    await run.until(() => last().velocity![0] === 0);
    assert.deepEqual([...last().position!], [1, 2]);
  });

  void it("refuses mistakes at load, and checks without joining DDS", async () => {
    const speed = { speed: "one.out" };
    const node = (type: string, params: Fields, inputs: Fields = {}) => ({
      type: `ros2.${type}`,
      params,
      inputs,
    });
    const wrong: [Fields, string][] = [
      [node("publish_twist", { topic: "/robot/cmd_vel" }, speed), "use ros2.command_"],
      [node("command_twist", { topic: "/a" }, speed), "max_age"],
      [node("publish_twist", { topic: "/a" }), "needs a wire"],
      [node("publish_twist", { topic: "/a" }, { ...speed, linear: "three.out" }), "wire only one"],
      [node("subscribe_twist", { topic: "/a b" }), "only letters"],
      [node("subscribe_twist", { topic: "" }), "empty part"],
      [node("subscribe_twist", { topic: "/a/2d" }), "begin with a digit"],
      [node("subscribe_twist", { topic: "/a", peers: ["<x>"] }), "not a host name"],
      [node("subscribe_joint_state", { topic: "/a", names: ["a", "a"] }), "twice"],
    ];
    const nodes = {
      one: constant(1),
      three: constant([1, 2, 3]),
      ...Object.fromEntries(wrong.map(([one], i) => [`n${i}`, one])),
    };
    const bad = new Run("check", { nodes });
    const good = new Run("check", "../../../graphs/examples/ros2_smoother.json", [], noDds);
    const listener = { nodes: { in: node("subscribe_twist", { topic: "/a" }) } };
    const joins = new Run("run", listener, [], noDds);
    const misnumbered = new Run("run", listener, [], { ROS_DOMAIN_ID: "7x" });
    assert.equal(await bad.ended, 2);
    wrong.forEach(([, cause], i) => assert.match(bad.err, new RegExp(`"n${i}".*${cause}`)));
    assert.equal(await good.ended, 0, good.err);
    await Promise.all([joins.ended, misnumbered.ended]);
    assert.match(joins.err, /which CYCLONEDDS_URI names/);
    assert.match(misnumbered.err, /ROS_DOMAIN_ID is "7x"/);
  });

  void it("loads no DDS library in a plain run", async () => {
    const loader = { LD_DEBUG: "files" };
    const plain = new Run("run", "../../../graphs/examples/pi_loop.json", [], loader);
    const ros = new Run("check", "../../../graphs/examples/ros2_smoother.json", [], loader);
    assert.deepEqual([await plain.ended, await ros.ended], [0, 0]);
    assert.match(ros.err, /libddsc/);
    assert.doesNotMatch(plain.err, /libddsc|ros2\.so/);
  });
});
