"""The console's API, as a script sees it."""

import base64
import http.client
import json
from dataclasses import dataclass

from harness import PATIENCE, free_port, signgate, wait_for

PASSWORD = "Grüße: 1234"
ROLES = ["viewer", "operator", "engineer"]
TOKEN = {"Authorization": "Bearer sesame"}


def basic(name, password=PASSWORD):
    return {"Authorization": "Basic " + base64.b64encode(f"{name}:{password}".encode()).decode()}


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Web:
    def __init__(self, site, port=None, tls=None):
        self.site, self.port, self.tls = site, port or free_port(), tls

    def plant(self, keys, rest):
        return f"http: {{listen: {self.port}, {keys}}}\n{rest}"

    def user(self, *words, password=PASSWORD):
        return signgate("user", "--config", self.site.file, *words, input=password + "\n")

    def start(self, keys, rest):
        """With users_file, there is a user of each role, who has that role's name."""
        self.site.write(self.plant(keys, rest))
        for role in ROLES if "users_file" in keys else []:
            assert self.user("add", role, "--role", role).returncode == 0
        self.site.start(self.plant(keys, rest))
        self.site.gateway.says("console: at")
        return self

    def ask(self, path, body=None, headers={}, method=None):
        connection = (
            http.client.HTTPSConnection("localhost", self.port, timeout=PATIENCE, context=self.tls)
            if self.tls
            else http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        )
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method or ("GET" if body is None else "POST"), path, content, headers)
        response = connection.getresponse()
        answer = Answer(response.status, response.headers, response.read())
        connection.close()
        return answer

    def sign_in(self, name, password=PASSWORD):
        """The headers of that browser's further requests."""
        answer = self.ask("/api/session", {"user": name, "password": password})
        assert answer.status == 200, answer.body
        return {"Cookie": answer.headers["Set-Cookie"].split(";")[0]}

    def answers(self, status, path, headers):
        wait_for(lambda: self.ask(path, None, headers).status == status, f"{status} for {path}")
