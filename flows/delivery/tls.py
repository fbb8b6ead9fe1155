"""How the certificates of mail and token servers are checked."""

import ssl


def tls_context() -> ssl.SSLContext:
    """Check the chain and the name against the system's authorities, or those of `SSL_CERT_FILE`.

    Python 3.13 also holds each certificate to RFC 5280's profile, and so refuses the many private
    authorities that have no `keyUsage`. That one check is left off, as it is in earlier Pythons.
    """
    context = ssl.create_default_context()
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context
