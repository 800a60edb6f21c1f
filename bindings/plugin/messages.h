// How the library tells a program of failures and warnings.
#pragma once

// plugin_set_error keeps a copy for uncv_last_error.
void plugin_set_error(const char *message);

void plugin_warn(const char *message);
