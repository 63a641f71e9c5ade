package io.offhook.text;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** A YAML mapping whose values stay text, so that a rate is never a float and 0288 never a number. */
public final class YamlMap implements Fields {
    private final String file;
    private final int line;
    private final Map<String, NodeTuple> members = new LinkedHashMap<>();

    private YamlMap(String file, @Nullable Node node) {
        this.file = file;
        this.line = node == null ? 1 : line(node);
        if (node instanceof MappingNode mapping) {
            for (NodeTuple member : mapping.getValue()) {
                String key = scalar(member.getKeyNode(), "a key");
                if (members.put(key, member) != null) {
                    throw mistake(key, key + " appears twice: remove one");
                }
            }
        } else if (node != null
                && !(node instanceof ScalarNode value && value.getValue().isEmpty())) {
            throw new Mistake(file, line, "expected lines of the form 'name: value'");
        }
    }

    public static YamlMap read(String file, byte[] content) {
        try {
            Compose compose = new Compose(LoadSettings.builder().build());
            return new YamlMap(
                    file, compose.composeString(SavedText.decode(content)).orElse(null));
        } catch (MarkedYamlEngineException invalid) {
            int line = invalid.getProblemMark().map(Mark::getLine).orElse(0) + 1;
            throw new Mistake(file, line, "not valid YAML: " + invalid.getProblem());
        } catch (YamlEngineException | StackOverflowError invalid) {
            throw new Mistake(file, 1, "not valid YAML: " + invalid.getMessage());
        }
    }

    /** Refuses any other key, since a misspelled rule must not pass as an absent one. */
    public YamlMap only(String... known) {
        for (String key : members.keySet()) {
            if (!List.of(known).contains(key)) {
                throw mistake(key, "unknown key " + Labels.quote(key) + ": use one of " + Labels.list(known));
            }
        }
        return this;
    }

    public Set<String> keys() {
        return members.keySet();
    }

    public boolean has(String name) {
        return members.containsKey(name);
    }

    @Override
    public String text(String name) {
        Node node = node(name);
        return node == null ? "" : scalar(node, name);
    }

    public YamlMap map(String name) {
        return new YamlMap(file, node(name));
    }

    public List<YamlMap> maps(String name) {
        return items(name).stream().map(item -> new YamlMap(file, item)).toList();
    }

    public <T> List<T> list(String name, Function<String, T> parse) {
        List<T> values = new ArrayList<>();
        for (Node item : items(name)) {
            String value = scalar(item, name);
            try {
                values.add(parse.apply(value));
            } catch (IllegalArgumentException wrong) {
                throw new Mistake(file, line(item), name + " has " + Labels.quote(value) + ": " + wrong.getMessage());
            }
        }
        return List.copyOf(values);
    }

    @Override
    public Mistake mistake(String name, String problem) {
        NodeTuple member = members.get(name);
        return new Mistake(file, member == null ? line : line(member.getKeyNode()), problem);
    }

    private List<Node> items(String name) {
        Node node = node(name);
        return node == null ? List.of() : node instanceof SequenceNode list ? list.getValue() : List.of(node);
    }

    private @Nullable Node node(String name) {
        NodeTuple member = members.get(name);
        return member == null ? null : member.getValueNode();
    }

    private String scalar(Node node, String name) {
        if (node instanceof ScalarNode value) {
            return value.getValue();
        }
        throw new Mistake(file, line(node), name + " takes a single value");
    }

    private static int line(Node node) {
        return node.getStartMark().map(Mark::getLine).orElse(0) + 1;
    }
}
