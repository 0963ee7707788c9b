// SPDX-License-Identifier: GPL-2.0-only

// For Doxygen alone. Each protocol is a namespace, so its group takes in new classes by itself.

/**
 * \defgroup wsn-routing Routing for Sensor Networks
 * Four routing protocols, the radios of their papers, and their experiments.
 */

/**
 * \defgroup wsn-routing-shr Self-Healing Routing
 * \ingroup wsn-routing
 * Receivers elect the forwarder, and routes repair themselves.
 */

/**
 * \defgroup wsn-routing-primar PRIMAR
 * \ingroup wsn-routing
 * A tree for each priority, with deadlines.
 */

/**
 * \defgroup wsn-routing-rpl RPL
 * \ingroup wsn-routing
 * RFC 6550, with OF0, MRHOF and a fuzzy objective function.
 */

/**
 * \defgroup wsn-routing-psu QoS Routing with Partial State Updates
 * \ingroup wsn-routing
 * Reserves bandwidth on wires, with link state riding on the requests.
 */

/**
 * \defgroup wsn-routing-shared Radios, Links and Scenarios
 * \ingroup wsn-routing
 * What the protocols and their experiments share.
 */

/**
 * \namespace ns3::shr
 * \ingroup wsn-routing-shr
 * SHR and SSR.
 */

/**
 * \class ns3::AodvSenseHelper
 * \ingroup wsn-routing-shr
 */

/**
 * \class ns3::ShrHelper
 * \ingroup wsn-routing-shr
 */

/**
 * \namespace ns3::primar
 * \ingroup wsn-routing-primar
 * PRIMAR.
 */

/**
 * \class ns3::DsdvSinkHelper
 * \ingroup wsn-routing-primar
 */

/**
 * \class ns3::PrimarHelper
 * \ingroup wsn-routing-primar
 */

/**
 * \namespace ns3::rpl
 * \ingroup wsn-routing-rpl
 * RPL and its objective functions.
 */

/**
 * \class ns3::RplHelper
 * \ingroup wsn-routing-rpl
 */

/**
 * \namespace ns3::psu
 * \ingroup wsn-routing-psu
 * PSU and the flooding policies.
 */

/**
 * \class ns3::PsuHelper
 * \ingroup wsn-routing-psu
 */

/**
 * \namespace ns3::wsn
 * \ingroup wsn-routing-shared
 * Radios, link feedback, network files, traffic and results.
 */

/**
 * \class ns3::WsnRadioHelper
 * \ingroup wsn-routing-shared
 */
