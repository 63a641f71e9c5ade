/**
 * An access tariff's rules and rates, as dated versions read from YAML.
 *
 * <p>Read {@link io.offhook.model.tariff.Rules} first.
 */
package io.offhook.model.tariff;
