"""Writes the manifest of a finished run."""

import getpass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from wearout.flows.archive.manifest import FORMAT_VERSION, Link, Manifest, Original
from wearout.flows.build import current_build, current_commit, current_versions
from wearout.flows.run.workspace import Workspace


def manifest_of(work: Workspace) -> Manifest:
    inputs, decision, last = work.inputs, work.decision, work.archive.last()
    window, zone = decision.window, ZoneInfo(inputs.timezone)
    previous = inputs.previous
    return Manifest(
        format_version=FORMAT_VERSION,
        run_id=decision.run_id,
        period=window.period,
        revision=decision.revision,
        sequence=last.manifest.sequence + 1 if last else 1,
        cause=decision.cause or "requested",
        revise_reason=work.request.revise,
        site=inputs.site_name,
        observed_from=datetime.fromtimestamp(window.start, zone),
        cutoff=datetime.fromtimestamp(window.cutoff, zone),
        provisional=window.provisional,
        today=inputs.today,
        fingerprint=decision.fingerprint,
        sealed_at=datetime.now(UTC).replace(microsecond=0),
        sealed_by=_account(),
        chain=last.link if last else None,
        previous=Link(run_id=previous.run_id, manifest_sha256=previous.manifest_sha256) if previous else None,
        inputs=[
            Original(
                role=file.role,
                name=file.name,
                source=file.source,
                sha256=file.sha256,
                bytes=len(file.content),
            )
            for file in inputs.files
        ],
        outputs=work.draft.hashes(),
        records=work.archive.unlisted_records(),
        formats=decision.formats,
        deliver_to=list(decision.deliver_to),
        settings=inputs.settings.model_dump(
            mode="json",
            exclude={
                "delivery": True,
                "sources": {"__all__": {"url", "password_env", "password_secret", "timeout_seconds"}},
            },
        ),
        guesses=decision.guesses,
        events_by_month=decision.events_by_month,
        versions=current_versions(inputs.timezone),
        build=current_build(),
        commit=current_commit(),
    )


def _account() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"
