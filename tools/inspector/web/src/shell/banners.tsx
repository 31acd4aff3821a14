// What the user must know about the run or recording as a whole.
import type { ComponentChildren } from "preact";
import type { Ended } from "../protocol";
import { arming, outage, run } from "../state/live";
import { startRun } from "../state/open";
import { recording } from "../state/recording";
import { selectNode } from "../state/selection";
import { editing, notices, session } from "../state/session";
import { Badge, Button, classes, type Tone } from "../ui/controls";
import { asSentence, formatNumber, formatTime, withUnit } from "../ui/format";
import { toastError } from "../ui/toast";
import { arm } from "./safety";

interface BannerProps {
  tone: Tone;
  title: string;
  text?: string;
  children?: ComponentChildren;
}

function Banner({ tone, title, text, children }: BannerProps) {
  return (
    <div class={classes("banner", tone)} role={tone === "danger" ? "alert" : "status"}>
      <p>
        <strong>{title}</strong> {text}
      </p>
      {children}
    </div>
  );
}

function EndedBanner({ ending, text, status, checks }: Ended) {
  const wrong = status !== 0 || ending === "lost";
  return (
    <Banner
      tone={wrong ? "danger" : "neutral"}
      title={ending === "lost" ? "Lost." : "Ended."}
      text={text}
    >
      {checks.map(({ name, value, unit, wanted, passed }, at) => (
        <Badge key={at} tone={passed ? "good" : "danger"} title={`Wanted: ${wanted}`}>
          {name} {passed ? "passed" : "failed"}
          {value !== null && `: ${withUnit(formatNumber(Number(value)), unit)}`}
        </Badge>
      ))}
      {session.value?.mode === "file" && (
        <Button onClick={() => void startRun().catch(toastError)}>Run again</Button>
      )}
    </Banner>
  );
}

function TripBanner() {
  const lastArming = notices.value.findLastIndex(({ kind }) => kind === "armed");
  const trip = notices.value.slice(lastArming + 1).find(({ kind }) => kind === "trip");
  return (
    <Banner
      tone="danger"
      title={
        trip ? `Tripped at ${formatTime(trip.time)}${trip.node && ` by ${trip.node}`}:` : "Tripped."
      }
      text={`${trip ? trip.text.replace(/\.?$/, ". ") : ""}Guards give their safe values.`}
    >
      {trip?.node && <Button onClick={() => selectNode(trip.node)}>Show the node</Button>}
      <Button onClick={arm}>Arm</Button>
    </Banner>
  );
}

export function Banners() {
  const warnings = recording.value?.warnings ?? [];
  if (warnings.length > 0)
    return <Banner tone="warning" title="Warning:" text={warnings.join("\n")} />;
  if (!run.value) return null;
  if (run.value.ended) return editing.value ? null : <EndedBanner {...run.value.ended} />;
  if (outage.value) {
    const text = `${asSentence(outage.value)} The values shown are old, and Stop may not reach it. Trying again.`;
    return <Banner tone="danger" title="No contact with the run." text={text} />;
  }
  if (arming.value === "tripped") return <TripBanner />;
  if (arming.value !== "disarmed") return null;
  return (
    <Banner tone="warning" title="Disarmed." text="Guards give their idle values.">
      <Button onClick={arm}>Arm</Button>
    </Banner>
  );
}
