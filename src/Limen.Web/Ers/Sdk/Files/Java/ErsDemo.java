import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Base64;
import java.util.UUID;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Creates, lists, updates and deletes a user and an endpoint through the ERS API. */
public final class ErsDemo {
    private final HttpClient http;
    private final URI base;
    private final String authorization;

    private ErsDemo(URI server, Path caFile, String name, String password) throws IOException, GeneralSecurityException {
        http = HttpClient.newBuilder().sslContext(trusting(caFile)).build();
        base = server.resolve("/ers/config/");
        authorization = "Basic " + Base64.getEncoder().encodeToString((name + ":" + password).getBytes(StandardCharsets.UTF_8));
    }

    public static void main(String[] args) throws InterruptedException {
        String password = System.getenv("ERS_PASSWORD");
        if (args.length != 3 || password == null) {
            System.err.println("Usage: ERS_PASSWORD=... java ErsDemo https://HOST:9060 CA_FILE ADMINISTRATOR");
            System.exit(2);
        }

        try {
            ErsDemo demo = new ErsDemo(URI.create(args[0]), Path.of(args[1]), args[2], password);
            demo.tour("internaluser", "InternalUser", "name", "demo-user", "\"password\":\"Aa1-" + UUID.randomUUID() + "\"");
            demo.tour("endpoint", "ERSEndPoint", "mac", "02:00:5E:00:53:01", "\"description\":\"Made by the demo\"");
        } catch (IOException | GeneralSecurityException | IllegalArgumentException failure) {
            System.err.println(failure);
            System.exit(1);
        }
    }

    /** Takes one object through its life. The key is the field that names it. */
    private void tour(String resource, String root, String key, String name, String fields)
            throws IOException, InterruptedException {
        String body = String.format("{\"%s\":{\"%s\":\"%s\",%s}}", root, key, name, fields);
        URI created = URI.create(send("POST", base.resolve(resource), body).headers().firstValue("Location").orElseThrow());
        try {
            send("GET", base.resolve(resource + "?filter=" + key + ".EQ." + name), null);
            send("PUT", created, String.format("{\"%s\":{\"description\":\"Changed by the demo\"}}", root));
            send("GET", created, null);
        } finally {
            send("DELETE", created, null);
        }
    }

    private HttpResponse<String> send(String method, URI uri, String body) throws IOException, InterruptedException {
        HttpRequest.Builder request = request(uri).header("Content-Type", "application/json");
        if (!method.equals("GET")) {
            request.header("X-CSRF-Token", csrfToken());
        }

        request.method(method, body == null ? HttpRequest.BodyPublishers.noBody() : HttpRequest.BodyPublishers.ofString(body));
        HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        System.out.println(method + " " + uri + " -> " + response.statusCode());
        if (response.statusCode() >= 300) {
            throw new IOException("The server refused with " + response.statusCode() + ". " + response.body());
        }

        if (!response.body().isEmpty()) {
            System.out.println(response.body());
        }

        return response;
    }

    /** A server may be set to demand this token with every write. */
    private String csrfToken() throws IOException, InterruptedException {
        HttpRequest fetch = request(base.resolve("endpoint/versioninfo")).header("X-CSRF-Token", "fetch").build();
        return http.send(fetch, HttpResponse.BodyHandlers.discarding()).headers().firstValue("X-CSRF-Token").orElse("none");
    }

    private HttpRequest.Builder request(URI uri) {
        return HttpRequest.newBuilder(uri)
            .timeout(Duration.ofSeconds(60))
            .header("Authorization", authorization)
            .header("Accept", "application/json");
    }

    /** Trusts this one authority and no other. */
    private static SSLContext trusting(Path caFile) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        try (InputStream pem = Files.newInputStream(caFile)) {
            store.setCertificateEntry("ca", CertificateFactory.getInstance("X.509").generateCertificate(pem));
        }

        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        return tls;
    }
}
