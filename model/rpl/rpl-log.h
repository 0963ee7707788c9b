// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_LOG_H
#define RPL_LOG_H

// Starts each log line with the node, in a class that has an m_context. ns-3's own prefix shows
// the event's context, which is not the node in what a user's script calls or schedules.

#include "ns3/log.h"

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_context.GetNodeId() << "] "

#endif // RPL_LOG_H
