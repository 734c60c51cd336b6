// The checks run in one process, so that they all share one server.
import "./http";
import "./schema";
import "./relay";
import "./apollo";
import "./streams";
import "./tokens";
import "./example";
