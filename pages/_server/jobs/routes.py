"""What pages ask about jobs outside Dash's callbacks."""

import flask

from pages._server.jobs.manager import JobManager


def register_job_routes(server: flask.Flask, jobs: JobManager) -> None:
    server.extensions["jobs"] = jobs
    actions = {"end": jobs.terminate_job, "leave": jobs.leave, "cancel": jobs.cancel}

    @server.post("/jobs/<any(end, leave, cancel):action>")
    def change_job(action: str) -> tuple[str, int]:
        actions[action](flask.request.get_data(as_text=True))  # type: ignore[operator]
        return "", 204

    @server.get("/jobs/lasting")
    def lasting_work() -> flask.Response:
        response = flask.jsonify(jobs.lasting_work())
        response.cache_control.no_store = True
        return response
