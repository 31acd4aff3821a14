// Run by run.sh, from this folder.
import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { isDeepStrictEqual } from "node:util";

import { clearUp, constant, domain, noDds, Run, Topic } from "./bench";
import type { Fields } from "./bench";
import { cases, header, xyz } from "./cases";
import { testCommands } from "./commands";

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

void describe("ROS 2", { concurrency: 4 }, () => {
  after(clearUp);

  // Those that mostly wait come first.
  void it("tells why it refuses a publisher that starts late", async () => {
    const late = new Topic("pub", "std_msgs/Float64", "latched");
    const params = { topic: late.name, durability: "transient_local" };
    const run = new Run("run", { nodes: { in: { type: "ros2.subscribe_float64", params } } });
    await run.until(() => run.err.includes("nothing has come"));
    late.send({ data: NaN });
    await run.until(() => run.err.includes("was refused: data is not finite"));
    await run.interrupt();
  });

  testCommands();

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

  void it("stays on loopback with ROS_LOCALHOST_ONLY, whatever Cyclone's settings name", async () => {
    const graph = { nodes: { in: { type: "ros2.subscribe_twist", params: { topic: "/a" } } } };
    const CYCLONEDDS_URI = "<General><Interfaces><NetworkInterface name='no_such0'/>";
    const run = (ROS_LOCALHOST_ONLY: string) =>
      new Run("run", graph, ["--for", "10ms"], { CYCLONEDDS_URI, ROS_LOCALHOST_ONLY });
    const [local, open] = [run("1"), run("0")];
    assert.deepEqual([await local.ended, await open.ended], [0, 2]);
    assert.match(open.err, /no_such0/);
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
