// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_UPDATE_POLICY_H
#define PSU_UPDATE_POLICY_H

/**
 * \file
 * The policies that decide when, and how, a router's link state reaches other routers.
 */

#include "psu-topology.h"

#include "ns3/data-rate.h"
#include "ns3/object.h"

namespace ns3::psu
{

/// A link between routers, just after a flow on it was confirmed or its bandwidth was freed.
struct LinkChange
{
    PortId port{0};          ///< Which of the router's links it is.
    Kbps capacity{0};        ///< All that it has.
    Kbps advertised{0};      ///< What was left when the router last flooded.
    Kbps available{0};       ///< What is left now.
    uint32_t connections{0}; ///< Confirmed flows that it carries now.
    uint32_t hops{1};        ///< The length of that flow's path.
    uint32_t maxHops{1};     ///< The longest path among that flow and the others on the link.

    /// \return how far the available bandwidth is from the advertised one
    double GetDrift() const;
};

/// A router has one of these. By itself it never tells anything, so routes stay as on an idle
/// network.
class UpdatePolicy : public Object
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return whether link state rides on request, confirm and tear messages
    virtual bool Piggybacks() const;

    /// \return whether the router is to flood the state of all its links
    virtual bool OnChange(const LinkChange& change);

    /// \return the time between calls of OnPeriod, or zero for no calls
    virtual Time GetPeriod() const;

    /**
     * \param updates floods since the last call, the router's own included, without duplicates
     * \param routers how many routers there are
     * \return whether the router is to flood
     */
    virtual bool OnPeriod(uint64_t updates, uint32_t routers);

    /// The router flooded.
    virtual void OnFlood();
};

/// PSU: never floods; link state rides on the messages that set flows up and tear them down.
class PartialPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool Piggybacks() const override;
};

/// PB: floods once in every period.
class PeriodicPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    Time GetPeriod() const override;
    bool OnPeriod(uint64_t updates, uint32_t routers) override;

  private:
    Time m_period;
};

/// TB: floods if |advertised - available| / available is above a threshold.
class ThresholdPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;

  private:
    double m_threshold{0};
};

/// DTB: as TB, with a threshold that steers the rate of updates to a target.
class DynamicThresholdPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;
    Time GetPeriod() const override;
    bool OnPeriod(uint64_t updates, uint32_t routers) override;

  private:
    double m_threshold{0};
    double m_step{0};
    double m_maxThreshold{0};
    double m_targetRate{0};
    Time m_period;
};

/// ECB: floods if the available bandwidth has left its class, one of several of equal width.
class EqualClassPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;

  private:
    uint32_t m_classes{0};
    DataRate m_width;
};

/// UCB: as ECB, with classes that widen as more is available.
class UnequalClassPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;

  private:
    uint32_t m_classes{0};
    double m_growth{1};
    DataRate m_width;
};

/**
 * SB: floods if variance / (variance + mean^2) reaches a threshold, for the values that the
 * available bandwidth has had since the last flood.
 */
class StabilityPolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;
    void OnFlood() override;

  private:
    /// Of the available bandwidth less the advertised one, which is the first sample.
    struct Moments
    {
        double count{1};
        double sum{0};
        double squares{0};
    };

    double m_threshold{0};
    std::vector<Moments> m_moments;
};

/// SA: floods if |advertised - available| reaches available / connections.
class SimpleAdaptivePolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;
};

/// ESA: as SA, with the bound divided by hops / maxHops, so that short flows count for less.
class EnhancedAdaptivePolicy : public UpdatePolicy
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    bool OnChange(const LinkChange& change) override;
};

} // namespace ns3::psu

#endif // PSU_UPDATE_POLICY_H
