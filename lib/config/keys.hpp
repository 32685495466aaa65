#pragma once

#include "base/param.hpp"

// Every key of the plant file, apart from those that a family adds to its devices.
namespace signgate::config::keys {

Params plant();
Params gateway();
Params mqtt();
Params tls();
Params http();
Params sparkplug();
Params home_assistant();
Params bus();

/// The ways to give a secret: `name`, `name_file`, `name_env` and `name_credential`.
Params secret(const std::string& name, const std::string& what);
Params device(const Words& models);
Params map_use();
Params schedule();
Params variable();
Params message();
Params alarm_message();
Params alarm_source();
Params alarm_table();
Params alarm_row();
Params ack_button();
Params escalation();
Params condition();
Params point();
Params binding();

}  // namespace signgate::config::keys
