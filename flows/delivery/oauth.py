"""Gets an access token by OAuth 2.0's client credentials grant (RFC 6749, section 4.4)."""

import re

from wearout.flows.delivery.tls import tls_context
from wearout.flows.errors import DeliveryError
from wearout.transforms.settings.operation import Delivery

_TIMEOUT_SECONDS = 60


def access_token(delivery: Delivery, client_secret: str) -> str:
    """No redirect is followed, so the secret goes only to the address in the settings."""
    import httpx  # Only a site that logs in this way pays for this import.

    form = {
        "grant_type": "client_credentials",
        "client_id": delivery.oauth_client_id,
        "client_secret": client_secret,
        "scope": delivery.oauth_scope,
    }
    try:
        reply = httpx.post(
            delivery.oauth_token_url or "", data=form, verify=tls_context(), timeout=_TIMEOUT_SECONDS
        )
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise DeliveryError(f"oauth_token_url cannot be reached: {error or type(error).__name__}") from None
    try:
        answer = dict(reply.json())
    except (ValueError, TypeError):
        answer = {}
    token = answer.get("access_token")
    if reply.status_code == httpx.codes.OK and isinstance(token, str) and re.fullmatch(r"[!-~]+", token):
        return token
    # Microsoft's description goes on with a trace id and the time, which help no reader.
    description = re.split(r"[\r\n]| Trace ID:", str(answer.get("error_description", "")))[0]
    why = " ".join(filter(None, [f"HTTP {reply.status_code}", str(answer.get("error", "")), description]))
    why = why.replace(client_secret, "***") if client_secret else why
    raise DeliveryError(
        f"oauth_token_url gave no token ({why}). Check oauth_client_id, and that its secret has not expired"
    )
