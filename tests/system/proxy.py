"""Debian's nginx in front of the console."""

import os

from harness import Process, free_port, listens, wait_for


class Nginx(Process):
    """One server on its own port. `server` has further lines, and `tls` is `ssl` or empty."""

    def __init__(self, folder, location, server="", tls=""):
        self.port = free_port()
        home = folder / f"nginx-{self.port}"
        home.mkdir()
        (home / "proxy_params").symlink_to("/etc/nginx/proxy_params")
        kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        (home / "nginx.conf").write_text(
            ("user root;\n" if os.geteuid() == 0 else "")
            + f"daemon off; pid {home}/pid; error_log stderr; events {{}}\n"
            + "http { access_log off;\n"
            + "".join(f"{kind}_temp_path {home}/{kind};\n" for kind in kinds)
            + f"server {{ listen 127.0.0.1:{self.port} {tls};\n{server}\n"
            + (f"location / {{ {location} }}" if location else "")
            + "}}\n"
        )
        super().__init__(["/usr/sbin/nginx", "-e", "stderr", "-c", home / "nginx.conf"])
        wait_for(lambda: listens(self.port), lambda: self.output)
